// A rename is not recorded anywhere, so it is recognised from the two configs.
import type { Config } from "../../engine/types.js";

/** Pairs each key that went with a new one whose entry is the same. */
function renames<Part>(
  before: Record<string, Part>,
  after: Record<string, Part>,
  identify: (part: Part, key: string) => unknown,
) {
  const onlyIn = (these: Record<string, Part>, those: object) =>
    Object.entries(these).filter(([key]) => !Object.hasOwn(those, key));
  const added = new Map(onlyIn(after, before).map(([key, part]) => [JSON.stringify(identify(part, key)), key]));
  const renamed = new Map<string, string>();
  for (const [key, part] of added.size > 0 ? onlyIn(before, after) : []) {
    const identity = JSON.stringify(identify(part, key));
    const newKey = added.get(identity);
    if (newKey !== undefined && added.delete(identity)) renamed.set(key, newKey);
  }
  return renamed;
}

/** Each renamed flag's new key, by its old one. It has the same seed, so it picks the same users. */
export function flagRenames(before: Config, after: Config): Map<string, string> {
  return renames(before.features, after.features, ({ seed, ...rest }, key) => [seed ?? key, rest]);
}

/** Each renamed segment's new key, by its old one. */
export function segmentRenames(before: Config, after: Config): Map<string, string> {
  return renames(before.segments ?? {}, after.segments ?? {}, (segment) => segment);
}
