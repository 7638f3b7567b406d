import { outcomesOf } from "../../analysis/answers.js";
import { breakdownOf } from "../../analysis/breakdown.js";
import type { Flag } from "../../analysis/flags.js";
import type { Population, User } from "../../analysis/population.js";
import { isLessonFlag } from "../../learn/lesson-keys.js";
import { assertDefined, sameJson } from "../../support/records.js";
import { urls, withQuery } from "../urls.js";
import { legendOf, swatchOf } from "./swatch.js";

export const PEOPLE_PER_PAGE = 240;
const MOST_GROUPS = 24;

/** A lesson's flag is drawn on the demo users, whose keys an uploaded population may also use. */
export function explainLink(featureKey: string, environmentKey: string, userKey: string): string {
  const link = urls.explain(featureKey, environmentKey, userKey);
  return isLessonFlag(featureKey) ? withQuery(link, { users: "demo" }) : link;
}

export interface PeopleOptions {
  /** Whom to draw; the first page by default. */
  users?: readonly User[];
  /** Rings the users whose value differs from this. */
  before?: Flag | undefined;
  /** Rings these users, who get the wrong variant in a challenge. */
  wrong?: ReadonlySet<User>;
  /** The flag exists only in a draft, so there is no explanation to link to. */
  isUnsaved?: boolean;
}

export interface Cell {
  href: string | false;
  classes: string;
  ruleIndex: number;
  label: string;
  mark: string;
}

/** One cell per user, in groups. */
export function* peopleGrid(flag: Flag, population: Population, options: PeopleOptions = {}) {
  const { before, users = population.users.slice(0, PEOPLE_PER_PAGE) } = options;
  const outcomes = yield* outcomesOf(flag, population, users);
  const earlier = before && before.linked !== flag.linked ? yield* outcomesOf(before, population, users) : undefined;
  const isGrouped = new Set(users.map(({ group }) => group)).size <= MOST_GROUPS;
  const groups = new Map<string, Cell[]>();
  let ringMeans: string | undefined;
  for (const [position, user] of users.entries()) {
    const outcome = assertDefined(outcomes[position]);
    const was = earlier?.[position];
    const isChanged = was !== undefined && !sameJson(was.variant, outcome.variant);
    const isWrong = options.wrong?.has(user);
    if (isChanged || isWrong) ringMeans = isWrong ? "gets the wrong variant" : "changes";
    const { label, tone, mark } = swatchOf(outcome);
    const source = outcome.ruleIndex > 0 ? `rule ${outcome.ruleIndex}` : "the default";
    const group = isGrouped ? user.group : "";
    const cells = groups.get(group) ?? [];
    groups.set(group, cells);
    cells.push({
      href: !options.isUnsaved && explainLink(flag.key, flag.environmentKey, user.key),
      classes: isChanged || isWrong ? `${tone} changed` : tone,
      ruleIndex: outcome.ruleIndex,
      label: `${user.name}: ${isChanged ? `${swatchOf(was).label} → ` : ""}${label}, from ${source}${isWrong ? " (wrong)" : ""}`,
      mark,
    });
    if (was && typeof was.variant === "object") yield;
  }
  return {
    legend: legendOf(yield* breakdownOf(flag, population)),
    groups: [...groups].map(([name, cells]) => ({ name, cells })),
    shown: users.length,
    total: population.users.length,
    ringMeans,
    isUnsaved: options.isUnsaved,
  };
}
