// Two tools that test the same thing still differ for odd users: one minds letter case, or takes "10" for no number.
// Nearly every rule then has a group of such users, so these groups are marked, for a report to tell of them once.
import type { Context } from "../../engine/types.js";
import { configTest } from "../model/config-model.js";
import type { Test } from "../model/model.js";
import type { Formulas } from "../solver/formulas.js";
import { ALWAYS, type Formula, NEVER } from "../solver/logic.js";
import type { Solver } from "../solver/solver.js";
import type { ToolDifference } from "./group.js";

/** The test that we would make in place of another tool's. */
function inOurTerms({ like, text, isUnlike, form, inputs: [input] }: Test): Test | undefined {
  return like && form && input !== undefined && text !== undefined && !isUnlike
    ? configTest({ ...like, input })
    : undefined;
}

/** Undefined unless nobody would be in the group if the tools agreed, and every input was given. */
export function toolDifferenceIn(
  solver: Solver,
  formulas: Formulas,
  parts: Formula[],
  example: Context | undefined,
): ToolDifference | undefined {
  const { logic } = solver;
  const group = logic.all(parts);
  const atoms = new Map(
    logic.leavesOf(group).flatMap((leaf) => {
      const node = logic.nodeOf(leaf);
      return "test" in node ? [[leaf, { ...node, ours: inOurTerms(node.test) }] as const] : [];
    }),
  );
  const all = [...atoms.values()];
  // A rule that asks whether an input is there is a difference between the flags.
  const askedFor = all.flatMap(({ test, input }) =>
    test.like?.operator === "Exists" && test.usually === undefined ? [input] : [],
  );
  const given = all.flatMap(({ input }) =>
    input === undefined || askedFor.includes(input) ? [] : -logic.isMissing(input),
  );
  const agreed = logic.substitute(group, (leaf) => {
    const { test, ours } = atoms.get(leaf) ?? {};
    return test?.usually !== undefined ? (test.usually ? ALWAYS : NEVER) : ours ? formulas.holds(ours) : leaf;
  });
  if (!solver.isEmpty(agreed, ...given)) return undefined;
  if (!example) return "types and formats";
  if (all.some(({ input }) => input !== undefined && example[input] === undefined)) return "missing inputs";
  const differsInCase = all.some(
    ({ test, ours, input = "" }) =>
      test.form?.kind === "text" &&
      typeof example[input] === "string" &&
      test.form.values.length > 0 &&
      ours &&
      ours.holds(example, formulas.at) !== test.holds(example, formulas.at),
  );
  return differsInCase ? "letter case" : "types and formats";
}
