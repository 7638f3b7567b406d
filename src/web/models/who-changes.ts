// Who a change moves, as groups in words, for the `whoChanges` macro.

import type { Audience, User } from "../../analysis/audience/population.js";
import { ConfigGroups, type FlagGroups, type FlagInEnvironment } from "../../analysis/compare/config-groups.js";
import type { Group } from "../../analysis/groups/group.js";
import type { Answer } from "../../analysis/model/model.js";
import { describeContext } from "../../analysis/words/checks.js";
import { describeRest } from "../../analysis/words/comparison.js";
import { describeGroup } from "../../analysis/words/groups.js";
import { describeOneValue } from "../../analysis/words/search.js";
import { describeDay, environmentName, valueLabel } from "../../analysis/words/sentences.js";
import type { Config } from "../../engine/types.js";
import { assertDefined, groupBy, own, unionOf } from "../../support/records.js";
import { capitalised, listWords, plural, shorten } from "../../support/words.js";
import type { Work } from "../../support/work.js";
import { withinLimit } from "../../workspace/slices.js";
import { fingerprint } from "../forms/fingerprint.js";
import type { PictureView } from "../picture-view.js";
import { LONGEST_LINK, withQuery } from "../urls.js";
import { changeTo } from "./picture.js";
import { swatchFor } from "./swatch.js";

const LIMIT_MS = 1200;
const MOST_GROUPS = 60;
/** More would push the picture out of sight. */
const GROUPS_IN_VIEW = 3;
const MOST_VALUES = 8;
const LONGEST_SENTENCE = 600;
const UNFINISHED = "There is too much here to put all of it in words. Others may change too.";

export interface WordingOptions {
  /** With it a group can be chosen. */
  view?: PictureView | undefined;
  /** What the page is about. Where all groups are there, they need no heading. */
  home?: FlagInEnvironment;
  /** `before` is the saved config, so an example user can be explained in it. */
  isBeforeSaved?: boolean;
  /** The page says much the same elsewhere, so every group is shown only when asked for. */
  isFolded?: boolean;
}

/** The group whose users the picture lights. */
export interface ChosenGroup extends FlagInEnvironment {
  users: ReadonlySet<User>;
}

function exampleModel({ earlierKey, environment }: FlagGroups, { example }: Group, isLinked = false) {
  if (!example) return undefined;
  const href = withQuery("/try", { feature: earlierKey, env: environment, context: JSON.stringify(example) });
  return { inputs: describeContext(example, 12), href: isLinked && href.length <= LONGEST_LINK && href };
}

function swatchOfAnswer({ label, variantIndex, value }: Answer) {
  const inWords = value === undefined ? label : valueLabel(value);
  return swatchFor({ label, variantIndex, ...(inWords !== label && { value: inWords }) });
}

function wordsFor(flag: FlagGroups, group: Group, { at, zone }: Audience) {
  const lines = describeGroup(group, { mostValues: MOST_VALUES, isBetweenTools: false });
  return {
    from: swatchOfAnswer(group.from),
    to: swatchOfAnswer(group.to),
    who: capitalised(shorten(lines.join(", "), LONGEST_SENTENCE)),
    starts: group.at !== undefined && `from ${describeDay(group.at, at, zone)}`,
    isUnconfirmed: !group.example,
    count: flag.counts.get(group) ?? 0,
  };
}

type Worded = { flag: FlagGroups; words: ReturnType<typeof wordsFor>[] };

function* worded(flags: FlagGroups[], audience: Audience): Work<Worded[]> {
  const all: Worded[] = [];
  for (const flag of flags.filter(({ groups }) => groups.length > 0)) {
    const words: Worded["words"] = [];
    for (const group of flag.groups) {
      yield;
      words.push(wordsFor(flag, group, audience));
    }
    all.push({ flag, words });
  }
  return all;
}

/** Environments of one flag that read alike are told once. Only the first row of each has a heading. */
function rowsOf(all: Worded[], config: Config, { view, home, isBeforeSaved }: WordingOptions) {
  const alike = [...groupBy(all, ({ flag, words }) => JSON.stringify([flag.feature, words])).values()];
  const isHome = ({ flag }: Worded) => flag.feature === home?.feature && flag.environment === home.environment;
  const sections = [...alike.filter((some) => some.some(isHome)), ...alike.filter((some) => !some.some(isHome))];
  return sections.flatMap((some) => {
    const { flag, words } = some.find(isHome) ?? assertDefined(some[0]);
    const names = some.map((each) => environmentName(config, each.flag.environment));
    const heading = !all.every(isHome) && { feature: flag.feature, environments: listWords(names, "and", 4) };
    return flag.groups.map((group, position) => {
      const said = assertDefined(words[position]);
      // Without the share, so that the choice outlasts a drag.
      const id = fingerprint([
        flag.feature,
        flag.environment,
        said.from,
        said.to,
        group.at,
        said.who.replace(/^[\d.]+%/, ""),
      ]);
      const isChosen = said.count > 0 && view?.state.who === id;
      const { feature, environment, population, members } = flag;
      return {
        ...said,
        heading: position === 0 && heading,
        counted: plural(said.count, population.examples ? "example user" : "user"),
        choice: view && said.count > 0 && changeTo(view, { who: isChosen ? "" : id, open: "", page: "" }),
        chosen: isChosen ? { feature, environment, users: assertDefined(members.get(group)) } : undefined,
        example: said.count === 0 && exampleModel(flag, group, isBeforeSaved),
      };
    });
  });
}

/** "search, and every flag in QA" */
function namePlaces(places: FlagInEnvironment[], within: Config, without: Config): string {
  const names = places.map(({ feature, environment }) =>
    own(without.environments, environment) ? feature : `every flag in ${environmentName(within, environment)}`,
  );
  return listWords(unionOf(names), "and", 6);
}

function closingOf({ flags, isComplete, verdict }: ConfigGroups): string {
  if (!isComplete) return UNFINISHED;
  const groups = flags.flatMap((flag) => flag.groups);
  const doubt = flags.find((flag) => flag.doubt)?.doubt;
  return verdict === "changes" && groups.length === 0 && !doubt
    ? "Nothing else changes for anyone."
    : describeRest({ groups, doubt });
}

/** From `audience.at` on. Without the time to finish, it promises nothing. */
export async function whoChanges(before: Config, after: Config, audience: Audience, options: WordingOptions = {}) {
  const found = new ConfigGroups();
  await withinLimit(found.find(before, after, audience, MOST_GROUPS), LIMIT_MS);
  const all = await withinLimit(worded(found.flags, audience), LIMIT_MS);
  found.isComplete &&= all !== undefined;
  const rows = rowsOf(all ?? [], after, options);
  const inView = options.isFolded ? 0 : rows.length > GROUPS_IN_VIEW ? GROUPS_IN_VIEW - 1 : rows.length;
  const folded = rows.slice(inView);
  const { created, deleted } = found;
  return {
    verdict: found.verdict,
    everyone: [
      ...(created.length > 0 ? [`New for everyone: ${namePlaces(created, after, before)}.`] : []),
      ...(deleted.length > 0 ? [`Gone for everyone: ${namePlaces(deleted, before, after)}.`] : []),
    ],
    groups: rows.slice(0, inView),
    folded,
    foldedWithoutUsers: folded.filter(({ count }) => count === 0).length,
    isFoldOpen: folded.some(({ chosen }) => chosen),
    chosen: rows.find(({ chosen }) => chosen)?.chosen satisfies ChosenGroup | undefined,
    closing: closingOf(found),
    notes: describeOneValue(unionOf(...found.flags.map(({ oneValue }) => oneValue))),
  };
}
