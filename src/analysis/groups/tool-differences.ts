// Two tools that test the same thing still differ for odd users: one minds letter case, or takes "10" for no number.
// Nearly every rule then has a group of such users, so these groups are marked, for a report to tell of them once.
import { unionOf } from "../../support/records.js";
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

const hasLetters = ({ form }: Test) =>
  form?.kind === "text" &&
  form.match !== "pattern" &&
  form.values.some((value) => value.toLowerCase() !== value.toUpperCase());

/** Empty unless nobody would be in the group if the tools agreed, and every input was given. */
export function toolDifferencesIn(solver: Solver, formulas: Formulas, parts: Formula[]): ToolDifference[] {
  const { logic } = solver;
  const group = logic.all(parts);
  const atoms = logic.leavesOf(group).flatMap((leaf) => {
    const node = logic.nodeOf(leaf);
    if (!("test" in node)) return [];
    const { test, input } = node;
    const ours = inOurTerms(test);
    return {
      leaf,
      test,
      input,
      agreed: test.usually !== undefined ? (test.usually ? ALWAYS : NEVER) : ours ? formulas.holds(ours) : leaf,
    };
  });
  // A rule that asks whether an input is there is a difference between the flags.
  const askedFor = atoms.flatMap(({ test, input }) =>
    test.like?.operator === "Exists" && test.usually === undefined ? [input] : [],
  );
  const inputs = unionOf(atoms.flatMap(({ input }) => (input === undefined || askedFor.includes(input) ? [] : input)));
  const isGiven = (input: string) => -logic.isMissing(input);
  const agreed = logic.substitute(group, (leaf) => atoms.find((atom) => atom.leaf === leaf)?.agreed ?? leaf);
  if (!solver.isEmpty(agreed, ...inputs.map(isGiven))) return [];

  const found = atoms.flatMap(({ leaf, test, input, agreed: ours }): ToolDifference[] => {
    if (input === undefined) return [];
    const disagree = logic.choice(leaf, -ours, ours);
    const whereMissing = !solver.isEmpty(group, -isGiven(input), logic.any([disagree, agreed]));
    const whereGiven = !solver.isEmpty(group, isGiven(input), disagree);
    return [
      ...(whereMissing ? [{ kind: "missing inputs", input } as const] : []),
      ...(whereGiven ? [{ kind: hasLetters(test) ? "letter case" : "types and formats", input } as const] : []),
    ];
  });
  return found.length > 0 ? found : inputs.map((input) => ({ kind: "types and formats", input }));
}
