// The one step from a config to flags that can be evaluated. The library, OFREP and the pages all take their flags from here.
import { assertDefined, own, reuse, writtenAlike } from "../support/records.js";
import { PreparedFlag } from "./flag.js";
import { namedBy, startsOf } from "./parts.js";
import { PreparedSegment } from "./rules.js";
import type { Config, Feature, SegmentRule, Targeting, Variant } from "./types.js";

/** The segments and flags that some rules name, switched off or not. */
export interface Dependencies {
  readonly segments: ReadonlyMap<string, LinkedSegment>;
  readonly prerequisites: ReadonlyMap<string, LinkedFlag>;
}

const NONE = new Map<string, never>();

export class LinkedSegment implements Dependencies {
  readonly prerequisites = NONE;
  private preparation: PreparedSegment | undefined;

  constructor(
    readonly key: string,
    readonly rules: readonly SegmentRule[],
    readonly segments: Dependencies["segments"],
  ) {}

  get prepared(): PreparedSegment {
    this.preparation ??= new PreparedSegment(this);
    return this.preparation;
  }
}

/**
 * One flag in one environment, with everything its answers depend on. Linking again gives the same object exactly when
 * none of that has changed, so whatever is worked out for a flag can be kept for as long as the object is.
 */
export class LinkedFlag implements Dependencies {
  private preparation: PreparedFlag | undefined;
  private changeTimes: number[] | undefined;

  constructor(
    readonly key: string,
    readonly seed: string,
    readonly variants: readonly Variant[],
    readonly variantNames: readonly string[] | undefined,
    readonly targeting: Targeting,
    readonly segments: Dependencies["segments"],
    readonly prerequisites: Dependencies["prerequisites"],
  ) {}

  /** Made on first use, since a server holds many flags that nobody is asking about. */
  get prepared(): PreparedFlag {
    this.preparation ??= new PreparedFlag(this);
    return this.preparation;
  }

  /** When a step begins, in this flag or one that it needs, in ascending order. Between two, its answers stand still. */
  get instants(): readonly number[] {
    if (!this.changeTimes) {
      const { resolution, rules, rulesEnabled } = this.targeting;
      const resolutions = [resolution, ...(rulesEnabled ? rules.map((rule) => rule.resolution) : [])];
      const starts = new Set(resolutions.flatMap((each) => (each.type === "schedule" ? startsOf(each) : [])));
      for (const parent of rulesEnabled ? this.prerequisites.values() : []) {
        for (const instant of parent.instants) starts.add(instant);
      }
      this.changeTimes = [...starts].sort((a, b) => a - b);
    }
    return this.changeTimes;
  }
}

export interface LinkedConfig {
  segments: ReadonlyMap<string, LinkedSegment>;
  /** By flag, then by environment. */
  flags: ReadonlyMap<string, ReadonlyMap<string, LinkedFlag>>;
}

function byKey<Linked>(keys: Set<string>, find: (key: string) => Linked): ReadonlyMap<string, Linked> {
  return keys.size === 0 ? NONE : new Map([...keys].map((key) => [key, find(key)]));
}

function areCurrent<Linked>(earlier: ReadonlyMap<string, Linked>, find: (key: string) => Linked): boolean {
  for (const [key, linked] of earlier) if (find(key) !== linked) return false;
  return true;
}

/** `config` is valid, so it has no cycle. `previous` is an earlier version, whose unchanged parts are kept. */
export function link(config: Config, previous?: LinkedConfig): LinkedConfig {
  const segments = new Map<string, LinkedSegment>();
  const flags = new Map(Object.keys(config.features).map((key) => [key, new Map<string, LinkedFlag>()]));
  const sharedVariants = new Map<string, readonly Variant[]>();

  function linkSegment(key: string): LinkedSegment {
    const done = segments.get(key);
    if (done) return done;
    const { rules } = assertDefined(own(config.segments ?? {}, key));
    const earlier = previous?.segments.get(key);
    const isSame = earlier && writtenAlike(earlier.rules, rules) && areCurrent(earlier.segments, linkSegment);
    const segment = isSame ? earlier : new LinkedSegment(key, rules, byKey(namedBy(rules).segments, linkSegment));
    segments.set(key, segment);
    return segment;
  }

  /** Compared once for all environments, since variants can be large. */
  function variantsOf(key: string, { variants }: Feature): readonly Variant[] {
    const shared =
      sharedVariants.get(key) ?? reuse(previous?.flags.get(key)?.values().next().value?.variants, variants);
    sharedVariants.set(key, shared);
    return shared;
  }

  function linkFlag(key: string, environmentKey: string): LinkedFlag {
    const environments = assertDefined(flags.get(key));
    const done = environments.get(environmentKey);
    if (done) return done;
    const feature = assertDefined(config.features[key]);
    const { seed = key, variantNames } = feature;
    const targeting = assertDefined(feature.targeting[environmentKey]);
    const variants = variantsOf(key, feature);
    const linkParent = (parent: string) => linkFlag(parent, environmentKey);
    let flag = previous?.flags.get(key)?.get(environmentKey);
    const isSame =
      flag?.variants === variants &&
      flag.seed === seed &&
      writtenAlike(flag.variantNames, variantNames) &&
      writtenAlike(flag.targeting, targeting) &&
      areCurrent(flag.segments, linkSegment) &&
      areCurrent(flag.prerequisites, linkParent);
    if (!flag || !isSame) {
      const named = namedBy(targeting.rules);
      const [used, parents] = [byKey(named.segments, linkSegment), byKey(named.flags, linkParent)];
      flag = new LinkedFlag(key, seed, variants, variantNames, targeting, used, parents);
    }
    environments.set(environmentKey, flag);
    return flag;
  }

  for (const key of Object.keys(config.segments ?? {})) linkSegment(key);
  for (const [key, { targeting }] of Object.entries(config.features)) {
    for (const environmentKey of Object.keys(targeting)) linkFlag(key, environmentKey);
  }
  return { segments, flags };
}
