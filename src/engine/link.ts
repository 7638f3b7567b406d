// The one step from a config to flags that can be evaluated. The library, OFREP and the pages all take their flags from here.
import { reuse, writtenAlike } from "../support/records.js";
import { PreparedFlag } from "./flag.js";
import type { Config, Targeting, Variant } from "./types.js";

/**
 * One flag in one environment, with everything its answers depend on. Linking again gives the same object exactly when
 * none of that has changed, so whatever is worked out for a flag can be kept for as long as the object is.
 */
export class LinkedFlag {
  private preparation: PreparedFlag | undefined;

  constructor(
    readonly key: string,
    readonly variants: readonly Variant[],
    readonly targeting: Targeting,
  ) {}

  /** Made on first use, since a server holds many flags that nobody is asking about. */
  get prepared(): PreparedFlag {
    this.preparation ??= new PreparedFlag(this.key, this.variants, this.targeting);
    return this.preparation;
  }
}

/** By flag, then by environment. */
export type LinkedConfig = ReadonlyMap<string, ReadonlyMap<string, LinkedFlag>>;

/** `previous` is an earlier version, whose flags are kept where nothing they depend on has changed. */
export function link(config: Config, previous?: LinkedConfig): LinkedConfig {
  const linked = new Map<string, Map<string, LinkedFlag>>();
  for (const [key, feature] of Object.entries(config.features)) {
    const earlier = previous?.get(key);
    const variants = reuse(earlier?.values().next().value?.variants, feature.variants);
    const flags = new Map<string, LinkedFlag>();
    for (const [environmentKey, targeting] of Object.entries(feature.targeting)) {
      const flag = earlier?.get(environmentKey);
      const isSame = flag?.variants === variants && writtenAlike(flag.targeting, targeting);
      flags.set(environmentKey, isSame ? flag : new LinkedFlag(key, variants, targeting));
    }
    linked.set(key, flags);
  }
  return linked;
}
