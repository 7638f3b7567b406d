// A comparison's report for the page, cut to a size that a browser shows at once.

import type { Engine } from "../../../analysis/model/flag-file.js";
import { describeContext } from "../../../analysis/words/checks.js";
import type { GroupReport, Report } from "../../../analysis/words/comparison.js";
import { environmentName } from "../../../analysis/words/sentences.js";
import { SIDES } from "../../../jobs/compare-job.js";
import { groupBy } from "../../../support/records.js";
import { aFileOf, plural, shorten } from "../../../support/words.js";
import type { Workspace } from "../../../workspace/workspaces.js";
import { swatchFor } from "../../models/swatch.js";
import { formatInstant } from "../../zone.js";
import { type Choices, environmentOf } from "./choices.js";
import type { Outcome } from "./run.js";

const MOST_FLAGS_IN_FULL = 25;
const MOST_EDITS = 8;
/** On the whole page. Every flag that is shown has at least its first group. */
const MOST_GROUPS = 100;
const LONGEST_SENTENCE = 1000;
const VERDICTS = ["changes", "unsure", "same"];

function groupModel({ from, to, at, isSampled, lines, rules, example, count }: GroupReport, zone: string) {
  return {
    from: swatchFor(from),
    to: swatchFor(to),
    who: shorten(lines.join(", "), LONGEST_SENTENCE),
    rules,
    starts: at === undefined ? "" : `${isSampled ? "by" : "from"} ${formatInstant(at, zone)} (${zone})`,
    example: example && describeContext(example),
    count: count !== undefined && plural(count, "user"),
  };
}

export function describeSide({ config }: Workspace, source: string, environment = "", engine?: Engine): string {
  if (engine) return aFileOf(engine.tool);
  const whole = source === "current" ? "your current config" : source === "file" ? "a file" : `version ${source}`;
  return environment ? `${source === "file" ? environment : environmentName(config, environment)} in ${whole}` : whole;
}

export function resultModel(workspace: Workspace, choices: Choices, report: Report, { engines }: Outcome) {
  const { config, zone } = workspace;
  const flags = report.flags.toSorted((a, b) => VERDICTS.indexOf(a.verdict) - VERDICTS.indexOf(b.verdict));
  const byKey = [...groupBy(flags, ({ feature }) => feature)];
  const inFull = [];
  let groupsLeft = MOST_GROUPS;
  for (const [key, environments] of byKey) {
    if (inFull.length === MOST_FLAGS_IN_FULL || groupsLeft <= 0) break;
    const places = environments.map(({ environment, edits, groups, closing }) => {
      const shown = groups.slice(0, Math.max(1, groupsLeft));
      groupsLeft -= shown.length;
      return {
        name: environment === undefined ? "" : environmentName(config, environment),
        edits: edits.slice(0, MOST_EDITS).map((edit) => shorten(edit, LONGEST_SENTENCE)),
        moreEdits: Math.max(0, edits.length - MOST_EDITS),
        groups: shown.map((group) => groupModel(group, zone)),
        moreGroups: groups.length - shown.length,
        closing,
      };
    });
    inFull.push({ key, places });
  }
  const [before, after] = SIDES.map((side) =>
    describeSide(workspace, choices[side].source, environmentOf(choices, side), engines?.[side]),
  );
  return {
    summary: report.summary,
    scope: `From ${before} to ${after}${choices.flag && `, for ${choices.flag} only`}.`,
    engines: report.engines,
    notes: report.notes,
    counted: report.counted,
    flags: inFull,
    otherFlags: byKey.slice(inFull.length).map(([key, [first]]) => ({ key, isSame: first?.verdict === "same" })),
  };
}
