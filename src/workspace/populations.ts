import { LRUCache } from "lru-cache";
import { z } from "zod";
import type { Population } from "../analysis/population.js";
import { Turns } from "../engine/turns.js";
import { readStoredUsers } from "../files/users/stored.js";
import { MOST_USERS } from "../population/build.js";
import { demoPopulation } from "../population/demo.js";
import { generatePopulation } from "../population/generate.js";
import type { Store } from "../store/store.js";
import { Document } from "./documents.js";
import { type Original, OriginalUploads } from "./original-upload.js";
import { inSlices } from "./slices.js";

const choiceSchema = z.discriminatedUnion("source", [
  z.object({ source: z.literal(["demo", "uploaded"]) }),
  z.object({ source: z.literal("generated"), size: z.int().min(1).max(MOST_USERS) }),
]);
export type PopulationChoice = z.infer<typeof choiceSchema>;

export interface ChosenPopulation {
  /** `damaged` means that the upload could not be read, and the demo users stand in. */
  source: PopulationChoice["source"] | "damaged";
  population: Population;
}

/** In cells: users times inputs. The largest upload is a million. */
const CACHE_SIZE = 1_500_000;
const CACHED_POPULATIONS = 100;
const CHARACTERS_PER_CELL = 40;

/** The users each reader has chosen to look at. */
export class Populations {
  readonly originals: OriginalUploads;
  private readonly choice: Document<PopulationChoice>;
  private readonly cache = new LRUCache<string, Population>({ max: CACHED_POPULATIONS, maxSize: CACHE_SIZE });
  private readonly loading = new Turns();

  constructor(private readonly store: Store) {
    this.choice = new Document(store, "population", choiceSchema);
    this.originals = new OriginalUploads(store);
  }

  private remember(key: string, population: Population, characters = 0): Population {
    const size = population.users.length * population.inputs.size + Math.ceil(characters / CHARACTERS_PER_CELL);
    this.cache.set(key, population, { size: Math.max(1, size) });
    return population;
  }

  private async cached(key: string, load: () => Promise<Population>): Promise<Population> {
    return this.cache.get(key) ?? this.loading.take(key, async () => this.cache.get(key) ?? load());
  }

  demo(email: string): Population {
    const key = `demo ${email}`;
    return this.cache.get(key) ?? this.remember(key, demoPopulation(email));
  }

  async chosen(readerId: string, email: string): Promise<ChosenPopulation> {
    const choice = await this.choice.read(readerId);
    if (choice?.source === "generated") {
      const key = `generated ${choice.size}`;
      const population = await this.cached(key, async () =>
        this.remember(key, await inSlices(generatePopulation(choice.size))),
      );
      return { source: "generated", population };
    }
    const stamp = choice?.source === "uploaded" && (await this.store.stamp(readerId, "users"));
    if (!stamp) return { source: "demo", population: this.demo(email) };
    try {
      const key = `uploaded ${readerId} ${stamp}`;
      const population = await this.cached(key, async () => {
        const text = (await this.store.read(readerId, "users"))?.text ?? "";
        return this.remember(key, await inSlices(readStoredUsers(text)), text.length);
      });
      return { source: "uploaded", population };
    } catch (error) {
      if (!(error instanceof SyntaxError || error instanceof TypeError)) throw error;
      return { source: "damaged", population: this.demo(email) };
    }
  }

  choose(readerId: string, choice: PopulationChoice): Promise<void> {
    return this.choice.write(readerId, choice);
  }

  async hasUpload(readerId: string): Promise<boolean> {
    return (await this.store.stamp(readerId, "users")) !== undefined;
  }

  async saveUpload(readerId: string, stored: string, original: Original): Promise<void> {
    await this.originals.keep(readerId, original, stored);
    await this.store.write(readerId, "users", stored);
    await this.choose(readerId, { source: "uploaded" });
  }

  /** A choice that names a missing upload means the demo users. */
  async deleteUpload(readerId: string): Promise<void> {
    await this.originals.remove(readerId);
    await this.store.remove(readerId, "users");
  }
}
