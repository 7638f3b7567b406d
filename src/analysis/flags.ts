import { PreparedFlag } from "../engine/flag.js";
import type { Config, Context, Explanation, Feature, Outcome, Targeting } from "../engine/types.js";
import type { Scalar } from "../support/json.js";
import { own } from "../support/records.js";
import type { Work } from "../support/work.js";
import { Effort } from "./effort.js";
import type { Population, User } from "./population.js";

/** About a millisecond. */
const STEPS_BETWEEN_PAUSES = 100_000;

/** One feature in one environment, evaluated by the engine under the limit on work. */
export class Flag {
  private engine: PreparedFlag | undefined;
  private readonly effort: Effort;

  constructor(
    readonly key: string,
    readonly environmentKey: string,
    readonly feature: Feature,
    readonly targeting: Targeting,
  ) {
    this.effort = new Effort(key, targeting.rulesEnabled ? targeting.rules : []);
  }

  private get prepared(): PreparedFlag {
    this.engine ??= new PreparedFlag(this.key, this.feature.variants, this.targeting);
    return this.engine;
  }

  decide(context: Context, key: Scalar): Outcome {
    this.effort.requireForContext(context);
    return this.prepared.decide(context, key);
  }

  explain(context: Context, key: Scalar): Explanation {
    // A trace also tries the rules that are switched off.
    new Effort(this.key, this.targeting.rules).requireForContext(context);
    return this.prepared.explain(context, key);
  }

  /** Applies `visit` to users of the population, pausing as often as the effort calls for. */
  *map<Result>(
    population: Population,
    users: readonly User[],
    visit: (user: User) => Result,
    effort = this.effort,
  ): Work<Result[]> {
    const batch = Math.ceil(STEPS_BETWEEN_PAUSES / effort.requireFor(population));
    const results: Result[] = [];
    for (let start = 0; start < users.length; start += batch) {
      yield;
      for (const user of users.slice(start, start + batch)) results.push(visit(user));
    }
    return results;
  }

  /** One outcome per user. Users who get the same variant from the same rule share one object. */
  *outcomes(population: Population, users = population.users): Work<Outcome[]> {
    yield;
    const prepared = this.prepared;
    return yield* this.map(population, users, (user) => prepared.decide(user.context, user.key));
  }
}

// Edits leave untouched features as the same objects, so what was prepared for them carries over to the next version.
const flagsByFeature = new WeakMap<Feature, Map<string, Flag>>();

export function flagIn(config: Config, featureKey: string, environmentKey: string): Flag | undefined {
  const feature = own(config.features, featureKey);
  const targeting = feature && own(feature.targeting, environmentKey);
  if (!feature || !targeting) return undefined;
  let flags = flagsByFeature.get(feature);
  if (!flags) {
    flags = new Map();
    flagsByFeature.set(feature, flags);
  }
  let flag = flags.get(environmentKey);
  if (flag?.key !== featureKey) {
    flag = new Flag(featureKey, environmentKey, feature, targeting);
    flags.set(environmentKey, flag);
  }
  return flag;
}

/** So that what a config keeps in memory does not grow with the number of populations it is shown on. */
const POPULATIONS_REMEMBERED = 2;

/** Remembers a result for as long as both its flag and its population are in use. */
export function remembered<Result>(compute: (flag: Flag, population: Population) => Work<Result>) {
  const memories = new WeakMap<Flag, { count: number; results: WeakMap<Population, Result> }>();
  return function* (flag: Flag, population: Population): Work<Result> {
    const known = memories.get(flag)?.results.get(population);
    if (known !== undefined) return known;
    const result = yield* compute(flag, population);
    const earlier = memories.get(flag);
    const { count, results } =
      earlier && earlier.count < POPULATIONS_REMEMBERED ? earlier : { count: 0, results: new WeakMap() };
    memories.set(flag, { count: count + 1, results: results.set(population, result) });
    return result;
  };
}
