// Who gets what from a flag, as a picture: the colouring that picture.ts lays out.
import { assign } from "../../analysis/audience/assignment.js";
import { breakdownOf } from "../../analysis/audience/breakdown.js";
import type { Population, User } from "../../analysis/audience/population.js";
import type { Flag } from "../../analysis/config/flags.js";
import { BUCKETS, Buckets } from "../../engine/buckets.js";
import type { Outcome, Variant } from "../../engine/types.js";
import { isLessonFlag } from "../../learn/lesson-keys.js";
import { assertDefined, sameJson } from "../../support/records.js";
import type { Work } from "../../support/work.js";
import type { PictureView } from "../picture-view.js";
import { urls, withQuery } from "../urls.js";
import { type Cell, type Colouring, drawPeople } from "./picture.js";
import { legendOf, swatchOf } from "./swatch.js";

/** A lesson's flag is drawn on the demo users, whose keys an uploaded population may also use. */
export function explainLink(featureKey: string, environmentKey: string, userKey: string): string {
  const link = urls.explain(featureKey, environmentKey, userKey);
  return isLessonFlag(featureKey) ? withQuery(link, { users: "demo" }) : link;
}

export interface PeopleOptions {
  /** Adds the controls, and draws as they say. */
  view?: PictureView | undefined;
  /** Inputs to offer for grouping in one click. */
  offered?: string[];
  /** The rule whose split is being edited, or 0 for the default. */
  splitIndex?: number | undefined;
  /** Rings the users whose value differs from this. */
  before?: Flag | undefined;
  /** Rings these users, who get the wrong variant in a challenge. */
  wrong?: ReadonlySet<User>;
  lit?: Colouring["lit"];
  /** The flag exists only in a draft, so there is no explanation to link to. */
  isUnsaved?: boolean;
  /** Where a cell leads, for a flag that is not the reader's. */
  linkTo?: (userKey: string) => Pick<Cell, "href" | "posts">;
}

function* outcomeFinder(flag: Flag, population: Population): Work<(user: number) => Outcome> {
  const { outcomes, picks } = yield* assign(flag, population);
  return (user) => assertDefined(outcomes[picks[user] ?? -1]);
}

/** A user's bucket in the split that decides them, or else the one that their key has. */
function bucketFinder({ linked, at }: Flag) {
  const { activeRules, defaultResolution } = linked.prepared;
  const resolutions = [defaultResolution, ...activeRules.map(({ resolution }) => resolution)].map((resolution) =>
    resolution.inForce({ time: at }),
  );
  const byRule = new Map(resolutions.map((resolution) => [resolution.outcomes[0]?.ruleIndex, resolution]));
  const buckets = new Buckets(linked.seed);
  return ({ context, key }: User, ruleIndex: number) =>
    byRule.get(ruleIndex)?.trace(context, key).bucket ?? buckets.of(key);
}

/** Colours each user by the variant that a flag gives them. */
function* variantColouring(flag: Flag, population: Population, options: PeopleOptions): Work<Colouring> {
  const { before, wrong, splitIndex } = options;
  const outcomeOf = yield* outcomeFinder(flag, population);
  const earlierOf = before && before.linked !== flag.linked ? yield* outcomeFinder(before, population) : outcomeOf;
  const breakdown = yield* breakdownOf(flag, population);
  // Variants can be large, so each is looked up once, however many rules serve it. -1 is for a value that nobody gets now.
  const shares = new Map<Variant, number>();
  for (const user of population.users.keys()) {
    for (const outcome of [outcomeOf(user), earlierOf(user)]) {
      if (shares.has(outcome.variant)) continue;
      shares.set(
        outcome.variant,
        breakdown.shares.findIndex(({ variant }) => sameJson(variant, outcome.variant)),
      );
      yield;
    }
  }
  const userAt = (user: number) => assertDefined(population.users[user]);
  const shareOf = (user: number) => assertDefined(shares.get(outcomeOf(user).variant));
  const earlierShareOf = (user: number) => assertDefined(shares.get(earlierOf(user).variant));
  const isChanged = (user: number) => earlierShareOf(user) !== shareOf(user);
  const isRinged = (user: number) => isChanged(user) || Boolean(wrong?.has(userAt(user)));
  const findBucket = bucketFinder(flag);
  const buckets = new Array<number | undefined>(population.users.length);
  const bucketOf = (user: number) => (buckets[user] ??= findBucket(userAt(user), outcomeOf(user).ruleIndex));
  const liveBucketOf = (user: number) => (outcomeOf(user).ruleIndex === splitIndex ? bucketOf(user) : undefined);
  return {
    legend: legendOf(breakdown),
    shareOf,
    isRinged,
    lit: options.lit,
    ringMeans: wrong?.size ? "wrong" : "changes",
    cellsExplain: !options.isUnsaved,
    // In the order of evaluation, so that the users of one split lie together.
    rankOf: (user) => (outcomeOf(user).ruleIndex || flag.targeting.rules.length + 1) * BUCKETS + bucketOf(user),
    liveBucketOf: splitIndex === undefined ? undefined : liveBucketOf,
    cellOf(user) {
      const { key, name } = userAt(user);
      const outcome = outcomeOf(user);
      const { label, tone, mark } = swatchOf(outcome);
      const was = isChanged(user) ? `${swatchOf(earlierOf(user)).label} → ` : "";
      const source = outcome.ruleIndex > 0 ? `rule ${outcome.ruleIndex}` : "the default";
      const bucket = liveBucketOf(user);
      return {
        href: !options.isUnsaved && explainLink(flag.key, flag.environmentKey, key),
        classes: isRinged(user) ? `${tone} changed` : tone,
        ruleIndex: outcome.ruleIndex,
        label: `${name}: ${was}${label}, from ${source}${wrong?.has(userAt(user)) ? " (wrong)" : ""}`,
        mark,
        live: bucket === undefined ? undefined : `${bucket} ${earlierShareOf(user) + 1}`,
        ...options.linkTo?.(key),
      };
    },
  };
}

/** Who gets what from a flag, for the `peopleGrid` macro. */
export function* peopleGrid(flag: Flag, population: Population, options: PeopleOptions = {}) {
  const colouring = yield* variantColouring(flag, population, options);
  return {
    ...(yield* drawPeople(population, colouring, options.view, options.offered)),
    areExamples: population.examples !== undefined,
  };
}
