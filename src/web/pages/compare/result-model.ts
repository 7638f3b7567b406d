// A comparison's report for the page, cut to a size that a browser shows at once.

import type { Engine } from "../../../analysis/model/flag-file.js";
import { describeContext } from "../../../analysis/words/checks.js";
import { type ComparedMove, describeCount, type Report, type Sample } from "../../../analysis/words/comparison.js";
import { environmentName } from "../../../analysis/words/sentences.js";
import { SIDES } from "../../../jobs/compare-job.js";
import { shorten } from "../../../support/words.js";
import type { Workspace } from "../../../workspace/workspaces.js";
import { swatchFor } from "../../models/swatch.js";
import { formatInstant } from "../../zone.js";
import { type Choices, environmentOf } from "./choices.js";
import type { Outcome } from "./run.js";

const MOST_FLAGS_IN_FULL = 25;
const MOST_EDITS = 8;
/** On the whole page. Every environment that is shown has at least its largest move. */
const MOST_MOVES = 100;
const LONGEST_SENTENCE = 400;

type ComparedFlag = Report["flags"][number];

const hasMovers = ({ environments }: ComparedFlag) => environments.some(({ count }) => count > 0);

function sampleModel({ key, name, context, reasonBefore = "", reasonAfter = "" }: Sample) {
  return {
    name: name ?? shorten(key),
    inputs: context ? describeContext(context) : `key ${shorten(key)}`,
    before: shorten(reasonBefore, LONGEST_SENTENCE),
    after: shorten(reasonAfter, LONGEST_SENTENCE),
  };
}

function moveModel({ from, to, at, count, samples }: ComparedMove, zone: string) {
  return {
    from: swatchFor(from),
    to: swatchFor(to),
    count,
    starts: at === undefined ? "" : `${formatInstant(at, zone)} (${zone})`,
    samples: samples.map(sampleModel),
    unnamed: count - samples.length,
  };
}

export function describeSide({ config }: Workspace, source: string, environment = "", engine?: Engine): string {
  if (engine) return `a ${engine.tool} file`;
  const whole = source === "current" ? "your current config" : source === "file" ? "a file" : `version ${source}`;
  return environment ? `${source === "file" ? environment : environmentName(config, environment)} in ${whole}` : whole;
}

export function resultModel(workspace: Workspace, choices: Choices, report: Report, { engines }: Outcome) {
  const { config, zone } = workspace;
  const flags = report.flags.toSorted((a, b) => Number(hasMovers(b)) - Number(hasMovers(a)));
  const inFull = [];
  let movesLeft = MOST_MOVES;
  for (const { feature, edits, environments } of flags) {
    if (inFull.length === MOST_FLAGS_IN_FULL || movesLeft <= 0) break;
    const places = environments.map((compared) => {
      const moves = compared.moves.slice(0, Math.max(1, movesLeft));
      movesLeft -= moves.length;
      return {
        name: compared.environment === undefined ? "" : environmentName(config, compared.environment),
        sentence: describeCount(compared, report.usesExamples),
        moves: moves.map((move) => moveModel(move, zone)),
        moreMoves: compared.moves.length - moves.length,
      };
    });
    const shownEdits = edits.slice(0, MOST_EDITS).map((edit) => shorten(edit, LONGEST_SENTENCE));
    inFull.push({ key: feature, edits: shownEdits, moreEdits: edits.length - shownEdits.length, places });
  }
  const [before, after] = SIDES.map((side) =>
    describeSide(workspace, choices[side].source, environmentOf(choices, side), engines?.[side]),
  );
  return {
    summary: report.summary,
    scope: `From ${before} to ${after}${choices.flag && `, for ${choices.flag} only`}.`,
    engines: report.engines,
    notes: report.notes,
    usesExamples: report.usesExamples,
    hasMovers: report.count > 0,
    flags: inFull,
    otherFlags: flags.slice(inFull.length).map((flag) => ({ key: flag.feature, hasMovers: hasMovers(flag) })),
  };
}
