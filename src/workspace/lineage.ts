// Follows flags and segments through a reader's history, by comparing the stored configs of neighbouring versions.
import { LRUCache } from "lru-cache";
import { z } from "zod";
import type { KeyFates } from "../analysis/config/renames.js";
import type { Config } from "../engine/types.js";
import type { Store } from "../store/store.js";
import { parseStored } from "../store/stored-json.js";
import { own } from "../support/records.js";
import type { StoredConfig } from "./configs.js";
import type { History, HistoryEntry } from "./history.js";
import { descendantOf, type LineageStep, stepBetween } from "./lineage-step.js";
import { letOthersIn } from "./slices.js";

/** A stored config was valid when it was saved, so this need only notice damage. */
const withRules = z.record(z.string(), z.looseObject({ rules: z.array(z.unknown()) }));
const outline = z.object({
  features: z.record(z.string(), z.looseObject({ variants: z.array(z.unknown()), targeting: withRules })),
  segments: withRules.optional(),
});
const storedConfig = z.custom<Config>((value) => outline.safeParse(value).success);

const NO_FATES: KeyFates = { renamed: new Map(), deleted: new Set(), created: new Set() };
const NO_STEP: LineageStep = { features: NO_FATES, segments: NO_FATES, origins: new Map() };
const KEYS_REMEMBERED = 50_000;
/** Fewer versions than this are as quick to read one by one. */
const SHORTEST_RUN = 8;

const keysIn = ({ renamed, deleted, created }: KeyFates) => renamed.size + deleted.size + created.size;

const stepId = (readerId: string, previous: number | undefined, { version, at }: HistoryEntry) =>
  [readerId, previous, version, at].join();

/** Differs between two stored configs if a flag came to this key or left it. Far quicker than parsing them. */
function traceOf(text: string, key: string): string {
  return [text.split(`"${key}":{`).length, ...(text.match(/"seed":"[^"]*"/g) ?? [])].join();
}

/** Holds the last few versions read, since a walk asks for each one twice. */
function versionReader(store: Store, readerId: string) {
  const recent = new LRUCache<number, { text: string; config?: Config | undefined }>({ max: 3 });
  async function read(version: number) {
    await letOthersIn();
    const stored = recent.get(version) ?? { text: (await store.revision(readerId, version))?.config ?? "" };
    recent.set(version, stored);
    return stored;
  }
  async function config(version: number) {
    const stored = await read(version);
    stored.config ??= parseStored(storedConfig, stored.text);
    return stored.config;
  }
  return { config, text: async (version: number) => (await read(version)).text };
}

/** A version that changed a flag, with the key that the flag had in it. */
export interface FlagVersion {
  entry: HistoryEntry;
  key: string;
}

export class Lineage {
  private readonly steps = new LRUCache<string, LineageStep>({
    maxSize: KEYS_REMEMBERED,
    sizeCalculation: ({ features, segments, origins }) => 10 + keysIn(features) + keysIn(segments) + origins.size,
  });

  constructor(
    private readonly store: Store,
    private readonly history: History,
  ) {}

  /** Spares reading back two configs that a save has in hand. */
  noteSaved(readerId: string, before: Config, after: Config, entry: HistoryEntry): void {
    this.steps.set(stepId(readerId, before.version, entry), stepBetween(before, after));
  }

  /** The steps from a version to the current config, oldest first. */
  async since(readerId: string, current: StoredConfig, version: number): Promise<LineageStep[]> {
    const walk = await this.walk(readerId, current);
    return walk.stepsAfter(version);
  }

  /** What one version did to the keys of flags. */
  async flagFatesIn(readerId: string, current: StoredConfig, version: number): Promise<KeyFates | undefined> {
    const { entries, stepTo } = await this.walk(readerId, current);
    const entry = entries.find((each) => each.version === version);
    return entry && (await stepTo(entry)).features;
  }

  /** The versions that changed a flag, newest first. A key that no flag has now stands for the last one that had it. */
  async versionsOf(readerId: string, current: StoredConfig, asked: string) {
    const { entries, stepTo, stepsAfter, byHand, heldSince } = await this.walk(readerId, current);
    const earlierKey = (key: string, { renamed }: KeyFates) => [...renamed].find(([, to]) => to === key)?.[0];
    const last = own(current.features, asked) ? undefined : entries.find(({ features }) => features.includes(asked));
    const now = last && descendantOf(asked, "features", await stepsAfter(last.version, asked));
    const keyNow = now && !now.isDeleted ? now.key : asked;
    let key = earlierKey(keyNow, byHand.features) ?? keyNow;
    let isBeforeCreation = false;
    let heldFrom = Number.POSITIVE_INFINITY;
    const versions: FlagVersion[] = [];
    for (const entry of entries) {
      if (!entry.features.includes(key)) continue;
      if (entry.version < heldFrom) heldFrom = await heldSince(entry, key);
      const fates = entry.version > heldFrom ? NO_FATES : (await stepTo(entry, key)).features;
      // The key was free when this flag took it. Unless that was by a deletion, it belonged to another flag.
      if (isBeforeCreation && !fates.deleted.has(key)) break;
      versions.push({ entry, key });
      const renamedFrom: string | undefined = isBeforeCreation ? undefined : earlierKey(key, fates);
      isBeforeCreation = fates.created.has(key);
      key = renamedFrom ?? key;
    }
    return { keyNow, versions };
  }

  private async walk(readerId: string, current: StoredConfig) {
    const entries = await this.history.entries(readerId, current.version);
    const handEdit = await this.history.handEditIn(readerId, current);
    const byHand = handEdit ? stepBetween(handEdit.before, current) : NO_STEP;
    const stored = versionReader(this.store, readerId);

    /** With a flag's `key`, a step in which that key stays as it is may be given as empty. */
    const stepTo = async (entry: HistoryEntry, key?: string): Promise<LineageStep> => {
      const { version } = entry;
      const earlier = entries.filter((each) => each.version < version);
      const [previous] = earlier;
      if (!previous) return NO_STEP;
      const id = stepId(readerId, previous.version, entry);
      const known = this.steps.get(id) ?? this.steps.get(`${id}/${key ?? ""}`);
      if (known) return known;
      if (key && traceOf(await stored.text(version), key) === traceOf(await stored.text(previous.version), key)) {
        this.steps.set(`${id}/${key}`, NO_STEP);
        return NO_STEP;
      }
      const after = await stored.config(version);
      // A damaged version is stepped over.
      for (const each of after ? earlier : []) {
        const before = await stored.config(each.version);
        if (!before || !after) continue;
        const step = stepBetween(before, after);
        this.steps.set(id, step);
        return step;
      }
      return NO_STEP;
    };

    /** With a flag's `key`, the steps are good only for following that flag's key. */
    const stepsAfter = async (version: number, key?: string) => {
      const steps: LineageStep[] = [];
      for (const entry of entries.filter((each) => each.version > version).reverse())
        steps.push(await stepTo(entry, key && descendantOf(key, "features", steps).key));
      return [...steps, byHand];
    };

    /**
     * A version from which one flag has had `key` until `entry`. A rename away from a key does not list that key, so a
     * run of versions that all list it, with the same seed at both ends, need not be read.
     */
    const heldSince = async ({ version }: HistoryEntry, key: string) => {
      const older = entries.filter((each) => each.version <= version);
      const gap = older.findIndex(({ features }) => !features.includes(key));
      const first = older.at(gap < 0 ? -1 : gap - 1)?.version ?? version;
      if (version - first < SHORTEST_RUN) return version;
      const seedIn = async (at: number) => {
        const feature = own((await stored.config(at))?.features ?? {}, key);
        return feature && (feature.seed ?? key);
      };
      const seed = await seedIn(first);
      return seed !== undefined && seed === (await seedIn(version)) ? first : version;
    };
    return { entries, stepTo, stepsAfter, byHand, heldSince };
  }
}
