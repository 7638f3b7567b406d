import { z } from "zod";
import type { Store } from "../store/store.js";
import { Document } from "../workspace/documents.js";

/** How far each reader has come. */
export class Progress {
  private readonly walkthrough: Document<{ step: number }>;
  private readonly challenges: Document<{ solved: string[] }>;

  constructor(store: Store) {
    this.walkthrough = new Document(store, "walkthrough", z.object({ step: z.int().min(0) }));
    this.challenges = new Document(store, "challenges", z.object({ solved: z.array(z.string()) }));
  }

  async step(readerId: string): Promise<number> {
    return (await this.walkthrough.read(readerId))?.step ?? 0;
  }

  setStep(readerId: string, step: number): Promise<void> {
    return this.walkthrough.write(readerId, { step });
  }

  async solved(readerId: string): Promise<string[]> {
    return (await this.challenges.read(readerId))?.solved ?? [];
  }

  async markSolved(readerId: string, challengeId: string): Promise<void> {
    if ((await this.solved(readerId)).includes(challengeId)) return;
    await this.challenges.update(readerId, (now) => ({ solved: [...new Set(now?.solved).add(challengeId)] }));
  }
}
