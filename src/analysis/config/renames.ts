// A rename is not recorded anywhere, so it is recognised from the two configs.
import type { Config, Feature } from "../../engine/types.js";
import { own, sameJson } from "../../support/records.js";

type Identify<Part> = (part: Part, key: string) => unknown;

/** Pairs each entry that went with one that came and is identified alike, and takes both out of their maps. */
function pairOff<Part>(went: Map<string, Part>, came: Map<string, Part>, identify: Identify<Part>) {
  const pairs = new Map<string, string>();
  if (went.size === 0 || came.size === 0) return pairs;
  const waiting = new Map([...came].map(([key, part]) => [JSON.stringify(identify(part, key)), key]));
  for (const [key, part] of went) {
    const newKey = waiting.get(JSON.stringify(identify(part, key)));
    if (newKey !== undefined && came.delete(newKey) && went.delete(key)) pairs.set(key, newKey);
  }
  return pairs;
}

function renames<Part>(before: Record<string, Part>, after: Record<string, Part>, identify: Identify<Part>) {
  const onlyIn = (these: Record<string, Part>, those: object) =>
    new Map(Object.entries(these).filter(([key]) => !Object.hasOwn(those, key)));
  return pairOff(onlyIn(before, after), onlyIn(after, before), identify);
}

const wholeFlag: Identify<Feature> = ({ seed, ...rest }, key) => [seed ?? key, rest];

/** Each renamed flag's new key, by its old one. It has the same seed, so it picks the same users. */
export function flagRenames(before: Config, after: Config): Map<string, string> {
  return renames(before.features, after.features, wholeFlag);
}

/** Each renamed segment's new key, by its old one. */
export function segmentRenames(before: Config, after: Config): Map<string, string> {
  return renames(before.segments ?? {}, after.segments ?? {}, (segment) => segment);
}

/** A key in none of these names the same thing in both configs. */
export interface KeyFates {
  /** New keys by old ones. */
  renamed: Map<string, string>;
  deleted: Set<string>;
  created: Set<string>;
}

/** Unlike `renames`, this also sees a key pass from one entry to another. The surest way to identify goes first. */
function fates<Part>(before: Record<string, Part>, after: Record<string, Part>, ways: Identify<Part>[]): KeyFates {
  const changedIn = (these: Record<string, Part>, those: Record<string, Part>) =>
    new Map(Object.entries(these).filter(([key, part]) => !sameJson(part, own(those, key))));
  const [went, came] = [changedIn(before, after), changedIn(after, before)];
  const pairs = ways.flatMap((identify) => {
    for (const [key, part] of went) {
      const now = came.get(key);
      if (now && sameJson(identify(part, key), identify(now, key)) && came.delete(key)) went.delete(key);
    }
    return [...pairOff(went, came, identify)];
  });
  pairOff(went, came, (_, key) => key);
  return { renamed: new Map(pairs), deleted: new Set(went.keys()), created: new Set(came.keys()) };
}

/** A flag that is renamed and edited in one save is still known by its seed. */
export const flagFates = (before: Config, after: Config) =>
  fates(before.features, after.features, [wholeFlag, ({ seed }, key) => seed ?? key]);

export const segmentFates = (before: Config, after: Config) =>
  fates(before.segments ?? {}, after.segments ?? {}, [(segment) => segment]);
