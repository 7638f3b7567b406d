// Writes a flag's `$ref`s out, so that its rules can be read, and bounded before the engine writes them out too.

import { isRecord, orderedRecord } from "../../support/records.js";
import { formatCount, quote } from "../../support/words.js";

const DEEPEST = 100;
/** In characters, roughly. A few evaluators that name each other twice could otherwise fill any memory. */
const LARGEST = 2_000_000;

export class UnreadableFlag extends Error {}

export interface Expanded {
  definition: unknown;
  /** The evaluators that the flag reaches, in the file's order. */
  evaluators: Record<string, unknown>;
  /** Why the engine will refuse the targeting, if it names an evaluator that it cannot find. */
  unresolved: string | undefined;
}

/** flagd-core replaces each evaluator once, in the order written, so one can only name those that follow it. */
export function expand(flag: unknown, evaluators: Record<string, unknown>): Expanded {
  const names = Object.keys(evaluators);
  const reached = new Set<string>();
  let unresolved: string | undefined;
  let size = 0;

  function write(value: unknown, depth: number, firstAllowed: number): unknown {
    size += typeof value === "string" ? value.length + 3 : 3;
    if (depth > DEEPEST) throw new UnreadableFlag(`It is nested more than the limit of ${DEEPEST} levels deep.`);
    if (size > LARGEST)
      throw new UnreadableFlag(`Written out, it is over the limit of ${formatCount(LARGEST)} characters.`);
    if (Array.isArray(value)) return value.map((item) => write(item, depth + 1, firstAllowed));
    if (!isRecord(value)) return value;
    const entries = Object.entries(value);
    const name = value.$ref;
    if (typeof name === "string" && entries.length === 1) {
      const position = names.indexOf(name);
      if (position >= firstAllowed) {
        reached.add(name);
        return write(evaluators[name], depth + 1, position + 1);
      }
      unresolved ??= `The evaluator ${quote(name)} ${position < 0 ? "is not in $evaluators" : "must come after the one that names it"}.`;
    }
    for (const [key] of entries) size += key.length;
    return Object.fromEntries(entries.map(([key, item]) => [key, write(item, depth + 1, firstAllowed)]));
  }

  const definition = write(flag, 0, 0);
  return {
    definition,
    unresolved,
    evaluators: orderedRecord(Object.entries(evaluators).filter(([name]) => reached.has(name))),
  };
}
