import { z } from "zod";
import { type Change, summarise } from "../analysis/changes.js";
import { type DiffSection, diffConfigs } from "../analysis/diff.js";
import { describeImpact, type Impact, impactOf } from "../analysis/impact.js";
import type { PopulationOf } from "../analysis/population.js";
import { readConfig } from "../engine/schema/config.js";
import type { Config } from "../engine/types.js";
import { parseConfigInBackground } from "../files/off-thread.js";
import { HISTORY_LENGTH, type Revision, type Store } from "../store/store.js";
import { parseStored } from "../store/stored-json.js";
import type { StoredConfig } from "./configs.js";
import { inSlices, withinLimit } from "./slices.js";

const entrySchema = z.object({
  version: z.int(),
  at: z.string(),
  sentence: z.string(),
  moved: z.string(),
  features: z.array(z.string()),
  /** The hash of the form submission that made this version. */
  submission: z.string().optional(),
});
export type HistoryEntry = z.infer<typeof entrySchema>;

/** Kept with the version, since the users may be others by the time it is read. */
export interface HistoryDetail {
  changes: Change[];
  diff: DiffSection[];
  /** Absent when counting was too much work. */
  impact?: Impact;
}

/** Where a change came from. The note goes before the change's own sentence. */
export interface Origin {
  note?: string | undefined;
  submission?: string;
}

const MOST_CHANGES = 200;
const MOST_MOVES = 200;
const COUNTING_LIMIT_MS = 3000;

/** A save must go through even when its users cannot be counted, or nobody could shrink a config that is too heavy. */
export function impactIfAffordable(before: Config, after: Config, populationOf: PopulationOf) {
  return withinLimit(impactOf(before, after, populationOf), COUNTING_LIMIT_MS);
}

export function toRevision(config: StoredConfig, entry: HistoryEntry, detail: HistoryDetail): Revision {
  return {
    version: config.version,
    entry: JSON.stringify(entry),
    detail: JSON.stringify(detail),
    config: JSON.stringify(config),
  };
}

export async function recordChange(
  before: StoredConfig,
  after: StoredConfig,
  changes: Change[],
  populationOf: PopulationOf,
  { note, submission }: Origin,
): Promise<{ entry: HistoryEntry; revision: Revision }> {
  const impact = await impactIfAffordable(before, after, populationOf);
  const entry = {
    version: after.version,
    at: after.updatedAt ?? "",
    sentence: note ? `${note}. ${summarise(changes)}` : summarise(changes),
    moved: impact ? describeImpact(impact, "past") : "There was too much to count who changed",
    features: [...new Set([...changes, ...(impact?.moves ?? [])].flatMap(({ feature }) => feature ?? []))],
    ...(submission && { submission }),
  };
  const detail = {
    changes: changes.slice(0, MOST_CHANGES),
    diff: await inSlices(diffConfigs(before, after)),
    ...(impact && { impact: { ...impact, moves: impact.moves.slice(0, MOST_MOVES) } }),
  };
  return { entry, revision: toRevision(after, entry, detail) };
}

export interface PastVersion {
  entry: HistoryEntry;
  detail: HistoryDetail;
  config(): Promise<Config>;
}

/** A reader's past versions. One that is damaged is left out. */
export class History {
  constructor(private readonly store: Store) {}

  async entries(readerId: string, newest: number): Promise<HistoryEntry[]> {
    return (await this.store.history(readerId, newest)).flatMap((line) => parseStored(entrySchema, line) ?? []);
  }

  async version(readerId: string, current: StoredConfig, version: number): Promise<PastVersion | undefined> {
    const isKept =
      Number.isInteger(version) && version <= current.version && version > current.version - HISTORY_LENGTH;
    const revision = isKept ? await this.store.revision(readerId, version) : undefined;
    const entry = parseStored(entrySchema, revision?.entry);
    const detail = parseStored(z.custom<HistoryDetail>(), revision?.detail);
    if (!revision || !entry || !detail) return undefined;
    return {
      entry,
      detail,
      config: async () => inSlices(readConfig(await parseConfigInBackground(revision.config), current)),
    };
  }
}
