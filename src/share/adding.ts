// A shared flag as an import into the reader's config, whose flags and segments may have the same keys.

import type { Config, Feature } from "../engine/types.js";
import { filterRecord, mapRecord, own, sameJson } from "../support/records.js";
import { renameFeature } from "../workspace/edits/features.js";
import { renameSegment } from "../workspace/edits/segments.js";
import type { SharedFlag } from "./shared-flag.js";

export interface Clash {
  kind: "features" | "segments";
  key: string;
}

/** An environment that only one of them has is no difference. */
function agree({ targeting: mine, ...myDetails }: Feature, { targeting: theirs, ...theirDetails }: Feature): boolean {
  const common = Object.keys(theirs).filter((key) => own(mine, key));
  return sameJson(myDetails, theirDetails) && common.every((key) => sameJson(mine[key], theirs[key]));
}

/** The keys that mean one thing to the reader and another in the link. */
export function clashesBetween(mine: Config, theirs: Config): Clash[] {
  const features = Object.entries(theirs.features).filter(
    ([key, feature]) => !agree(own(mine.features, key) ?? feature, feature),
  );
  const segments = Object.entries(theirs.segments ?? {}).filter(
    ([key, segment]) => !sameJson(own(mine.segments ?? {}, key) ?? segment, segment),
  );
  return [
    ...features.map(([key]) => ({ kind: "features", key }) as const),
    ...segments.map(([key]) => ({ kind: "segments", key }) as const),
  ];
}

function freeKey({ kind, key }: Clash, configs: Config[]): string {
  for (let count = 1; ; count++) {
    const candidate = `${key.slice(0, 88)}-shared${count > 1 ? `-${count}` : ""}`;
    if (!configs.some((config) => own<unknown>(config[kind] ?? {}, candidate))) return candidate;
  }
}

/** Gives new keys to whatever clashes, and then to whatever names that. A renamed flag keeps its seed, and so its splits. */
export function* withoutClashes(mine: Config, { config, feature }: SharedFlag) {
  const renamed: (Clash & { newKey: string })[] = [];
  let theirs = config;
  for (let clashes = clashesBetween(mine, theirs); clashes.length > 0; clashes = clashesBetween(mine, theirs)) {
    for (const clash of clashes) {
      const newKey = freeKey(clash, [mine, theirs]);
      theirs = (clash.kind === "features" ? renameFeature : renameSegment)(clash.key, newKey)(theirs);
      renamed.push({ ...clash, newKey });
      yield;
    }
  }
  const featureKey = renamed.find(({ kind, key }) => kind === "features" && key === feature)?.newKey ?? feature;
  return { config: theirs, feature: featureKey, renamed };
}

/** Leaves out the environments that the reader lacks, since each would be added to all of their flags. */
export function inCommonEnvironments(mine: Config, theirs: Config): Config {
  const isMine = (key: string) => Object.hasOwn(mine.environments, key);
  return {
    ...theirs,
    environments: filterRecord(theirs.environments, isMine),
    features: mapRecord(theirs.features, (feature) => ({
      ...feature,
      targeting: filterRecord(feature.targeting, isMine),
    })),
  };
}

/** The reader's environments keep their names, and a flag that both have alike keeps its rules in the reader's others. */
export function sourceToImport(mine: Config, theirs: Config): Config {
  return {
    ...theirs,
    environments: mapRecord(theirs.environments, (environment, key) => own(mine.environments, key) ?? environment),
    features: mapRecord(theirs.features, (feature, key) => {
      const kept = own(mine.features, key);
      if (!kept || !agree(kept, feature)) return feature;
      return { ...kept, targeting: { ...kept.targeting, ...feature.targeting } };
    }),
  };
}
