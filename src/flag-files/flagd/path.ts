// Which way one user went through a flag's rules. The engine is asked about each condition on the way.
import type { PathLine } from "../../analysis/model/flag-file.js";
import { branchesOf, describeRule, operationOf, partsOf } from "./expressions.js";

/** Undefined where the condition fails. */
type Ask = (condition: unknown) => boolean | undefined;

const isIf = (rule: unknown) => operationOf(rule)?.name === "if";

function* outcomeLines(word: string, result: unknown, depth: number, ask: Ask): Generator<PathLine> {
  const text = isIf(result)
    ? word
    : `${word} ${result === null ? "null, which is the default variant" : describeRule(result)}`;
  yield { depth, text };
  yield* branchLines(result, depth + 1, ask);
}

export function* branchLines(rule: unknown, depth: number, ask: Ask): Generator<PathLine> {
  const operation = operationOf(rule);
  if (operation?.name !== "if") {
    const stopsAt = operation?.name === "and" ? false : operation?.name === "or" ? true : null;
    for (const part of partsOf(rule)) {
      if (typeof part === "object") yield* branchLines(part, depth, ask);
      if (stopsAt !== null && ask(part) !== !stopsAt) return;
    }
    return;
  }
  const { tests, otherwise } = branchesOf(operation);
  for (const [position, { condition, result }] of tests.entries()) {
    const holds = ask(condition);
    const text = `${position > 0 ? "else if" : "if"} ${describeRule(condition)}`;
    yield { depth, text, outcome: holds === undefined ? "error" : holds ? "yes" : "no" };
    yield* branchLines(condition, depth + 1, ask);
    if (holds === undefined) return;
    if (holds) return yield* outcomeLines("then", result, depth + 1, ask);
  }
  yield* outcomeLines("else", otherwise, depth, ask);
}
