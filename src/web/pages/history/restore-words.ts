// What restoring one flag does besides the flag itself.
import { checkName } from "../../../analysis/words/checks.js";
import { valueLabel } from "../../../analysis/words/sentences.js";
import type { Config } from "../../../engine/types.js";
import { listWords, quote } from "../../../support/words.js";
import { nameChecks } from "../../../workspace/check-breaks.js";
import { describeObstacle, type Restoration } from "../../../workspace/edits/restore.js";

export function restorationNotes(restoration: Restoration, thenKey: string, then: Config): string[] {
  const { config, key, wasDeleted, renamed, followed, checksBack, checksLeft } = restoration;
  const notes = [
    key !== thenKey && `It was called ${quote(thenKey)} then. Its key stays ${quote(key)}.`,
    ...renamed.map(
      ({ kind, from, to }) =>
        `The ${kind === "features" ? "flag" : "segment"} ${quote(from)} is now called ${quote(to)}. The restored rules use that key.`,
    ),
    ...followed.map(({ flag, from, to }) => {
      const [was, now] = [valueLabel(from), listWords(to.map(valueLabel), "or")];
      return flag === key
        ? `The variant ${was} goes back to ${now}. Conditions on it, in other flags and in checks, follow.`
        : `The variant ${was} of ${quote(flag)} is now ${now}. The restored rules use that value.`;
    }),
    checksBack.length > 0 && `This brings back ${nameChecks(config, checksBack, 10)}.`,
    wasDeleted && checksBack.length + checksLeft.length === 0 && "It had no checks then, so none come back.",
    ...checksLeft.map(
      ({ check, obstacle }) => `The check ${checkName(then, check)} cannot come back: ${describeObstacle(obstacle)}.`,
    ),
    !wasDeleted && config.checks?.some(({ feature }) => feature === key) && "It keeps the checks that it has now.",
    Object.keys(config.environments).some((environment) => !Object.hasOwn(then.environments, environment)) &&
      "In an environment added since, it starts at its default variant.",
  ];
  return notes.filter((note) => typeof note === "string");
}
