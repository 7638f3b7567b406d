import { createHash } from "node:crypto";
import { z } from "zod";
import type { Store } from "../store/store.js";
import { type Choices, choicesSchema } from "../user-files/choices.js";
import { Document } from "./documents.js";
import { letOthersIn } from "./slices.js";

const originalSchema = z.object({
  name: z.string(),
  choices: choicesSchema,
  isStored: z.boolean().optional(),
  /** Of the users made from it. A crash or an earlier release may have replaced those and left this behind. */
  usersSha256: z.string(),
  base64: z.string(),
});

/** A users file, and how to read it. */
export interface Original {
  name: string;
  bytes: Buffer;
  choices: Choices;
  /** The bytes are stored users, since the file they came from was not kept. */
  isStored?: boolean | undefined;
}

export async function sha256(content: string | Buffer): Promise<string> {
  await letOthersIn();
  return createHash("sha256").update(content).digest("hex");
}

/** Keeps the file behind a reader's uploaded users, so that its columns can be read another way without loss. */
export class OriginalUploads {
  private readonly document: Document<z.infer<typeof originalSchema>>;

  constructor(private readonly store: Store) {
    this.document = new Document(store, "original", originalSchema);
  }

  async keep(readerId: string, { bytes, ...original }: Original, storedUsers: string): Promise<void> {
    await letOthersIn();
    const base64 = bytes.toString("base64");
    await this.document.write(readerId, { ...original, usersSha256: await sha256(storedUsers), base64 });
  }

  /** Undefined when the reader has no upload. */
  async find(readerId: string): Promise<Original | undefined> {
    const users = await this.store.read(readerId, "users");
    if (!users) return undefined;
    const kept = await this.document.read(readerId);
    if (kept?.usersSha256 !== (await sha256(users.text)))
      return { name: "your upload", bytes: Buffer.from(users.text), choices: {}, isStored: true };
    const { name, choices, isStored, base64 } = kept;
    return { name, choices, isStored, bytes: Buffer.from(base64, "base64") };
  }

  remove(readerId: string): Promise<void> {
    return this.document.remove(readerId);
  }
}
