// The one step from a config to flags that can be evaluated. The library, OFREP and the pages all take their flags from here.
import { assertDefined, getOrAdd, own, reuse, writtenAlike } from "../support/records.js";
import { namedBy } from "./parts.js";
import { LinkedFlag, LinkedSegment, NONE } from "./rules.js";
import type { Config, Feature, Variant } from "./types.js";

export { type Dependencies, LinkedFlag, LinkedSegment } from "./rules.js";

export interface LinkedConfig {
  segments: ReadonlyMap<string, LinkedSegment>;
  /** By flag, then by environment. */
  flags: ReadonlyMap<string, ReadonlyMap<string, LinkedFlag>>;
}

/** Most flags name nothing, and share one empty map. */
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

  const linkSegment = (key: string) => getOrAdd(segments, key, makeSegment);

  function makeSegment(key: string): LinkedSegment {
    const { rules } = assertDefined(own(config.segments ?? {}, key));
    const earlier = previous?.segments.get(key);
    const isSame = earlier && writtenAlike(earlier.rules, rules) && areCurrent(earlier.segments, linkSegment);
    return isSame ? earlier : new LinkedSegment(key, rules, byKey(namedBy(rules).segments, linkSegment));
  }

  /** Compared once for all environments, since variants can be large. */
  function variantsOf(key: string, { variants }: Feature): readonly Variant[] {
    const earlier = previous?.flags.get(key)?.values().next().value;
    return getOrAdd(sharedVariants, key, () => reuse(earlier?.variants, variants));
  }

  const linkFlag = (key: string, environmentKey: string) =>
    getOrAdd(assertDefined(flags.get(key)), environmentKey, () => makeFlag(key, environmentKey));

  function makeFlag(key: string, environmentKey: string): LinkedFlag {
    const feature = assertDefined(config.features[key]);
    const { seed = key, variantNames } = feature;
    const targeting = assertDefined(feature.targeting[environmentKey]);
    const variants = variantsOf(key, feature);
    const linkParent = (parent: string) => linkFlag(parent, environmentKey);
    const flag = previous?.flags.get(key)?.get(environmentKey);
    const isSame =
      flag?.variants === variants &&
      flag.seed === seed &&
      writtenAlike(flag.variantNames, variantNames) &&
      writtenAlike(flag.targeting, targeting) &&
      areCurrent(flag.segments, linkSegment) &&
      areCurrent(flag.prerequisites, linkParent);
    if (flag && isSame) return flag;
    const named = namedBy(targeting.rules);
    const [used, parents] = [byKey(named.segments, linkSegment), byKey(named.flags, linkParent)];
    return new LinkedFlag(key, seed, variants, variantNames, targeting, used, parents);
  }

  for (const key of Object.keys(config.segments ?? {})) linkSegment(key);
  for (const [key, { targeting }] of Object.entries(config.features)) {
    for (const environmentKey of Object.keys(targeting)) linkFlag(key, environmentKey);
  }
  return { segments, flags };
}
