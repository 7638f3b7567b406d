// A comparison of two files in words, as plain data that can leave a worker.
import type { Context } from "../../engine/types.js";
import { formatIssue } from "../../format/errors.js";
import { unionOf } from "../../support/records.js";
import { plural } from "../../support/words.js";
import type { ComparedUser, Comparison, Tally } from "../compare/comparison.js";
import type { FlagPair } from "../compare/flag-pair.js";
import { Tracer } from "../explain/path.js";
import type { FileFlag } from "../model/file-flag.js";
import { type FlagFile, shownContext } from "../model/flag-file.js";
import { describeEdit } from "./edits.js";
import { describeShare } from "./impact.js";
import { describeReason } from "./reasons.js";
import { describeShortfall } from "./search.js";

const MOST_PROBLEMS = 20;

/** Which engine gives a file's answers. */
export const engineNotes = (...files: FlagFile[]) =>
  unionOf(files.flatMap(({ engine }) => (engine ? `${engine.tool}’s answers come from ${engine.name}.` : [])));

/** The flags that cannot be read. */
export function problemNotes(file: FlagFile): string[] {
  const problems = file.problems();
  const rest = problems.length - MOST_PROBLEMS;
  return [
    ...problems.slice(0, MOST_PROBLEMS).map(formatIssue),
    ...(rest > 0 ? [`And ${plural(rest, "more problem")}, which the check command lists.`] : []),
  ];
}

/** What a reader should know beside a comparison's result. */
export const comparisonNotes = ({ before, after, search }: Comparison) =>
  unionOf(problemNotes(before), problemNotes(after), search && describeShortfall(search.shortfall));

/** "3 of 105 users change" */
export function describeCount({ total, count }: { total: number; count: number }, usesExamples: boolean): string {
  if (count > 0) return describeShare(count, total, usesExamples);
  const users = plural(total, usesExamples ? "example user" : "user");
  return total === 1 ? `the ${users} does not change` : `none of the ${users} changes`;
}

/** Completes "… gets this because". */
const reasonFor = (flag: FileFlag, context: Context, at: number) =>
  describeReason(new Tracer(context, at).path(flag.model), flag.answer(context, at));

function sampleOf(comparison: Comparison, { before, after }: FlagPair, { context, name }: ComparedUser, at: number) {
  return {
    key: String(context.key),
    name,
    /** For an example user, as the engine is given it. */
    context: comparison.search && shownContext(context, comparison.after, comparison.before),
    reasonBefore: before && reasonFor(before, context, at),
    reasonAfter: after && reasonFor(after, context, at),
  };
}

function environmentOf(comparison: Comparison, { pair, total, count, moves }: Tally) {
  const sorted = [...moves.values()].sort((a, b) => (a.at ?? 0) - (b.at ?? 0) || b.count - a.count);
  return {
    environment: pair.environment,
    total,
    count,
    moves: sorted.map(({ from, to, at, count, samples }) => ({
      from: { label: from.label, variantIndex: from.variantIndex },
      to: { label: to.label, variantIndex: to.variantIndex },
      at,
      count,
      samples: samples.map((user) => sampleOf(comparison, pair, user, at ?? pair.instants[0] ?? 0)),
    })),
  };
}

export function reportOf(comparison: Comparison) {
  const { total, count, search } = comparison;
  const flags = [...comparison.editedFlags()].flatMap(({ feature, edits, tallies }) => {
    if (edits.length === 0 && tallies.every((tally) => tally.count === 0)) return [];
    const environments = tallies.map((tally) => environmentOf(comparison, tally));
    return { feature, edits: unionOf(edits.map(describeEdit)), environments };
  });
  const usesExamples = search !== undefined;
  return {
    flags,
    count,
    usesExamples,
    summary: `${count === 0 ? "No change found: " : ""}${describeCount({ total, count }, usesExamples)}.`,
    engines: engineNotes(comparison.before, comparison.after),
    notes: comparisonNotes(comparison),
  };
}

export type Report = ReturnType<typeof reportOf>;
export type ComparedMove = ReturnType<typeof environmentOf>["moves"][number];
export type Sample = ReturnType<typeof sampleOf>;
