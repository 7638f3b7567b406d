import { randomBytes } from "node:crypto";
import { readFile, rm } from "node:fs/promises";
import { join } from "node:path";
import { z } from "zod";
import { refuseNewerFormat, STORAGE_FORMAT, StoreRefused } from "../store.js";
import { parseStored } from "../stored-json.js";
import { errorCode, makeFolder, unlessMissing, writeDurably } from "./disk.js";
import { lockFolder } from "./lock.js";

const MANIFEST = "store.json";
/** A deleted account moves here in one step and is then erased. */
export const TRASH = "trash";

const manifestSchema = z.object({ format: z.int(), secret: z.string().default("") });

async function readSecret(folder: string): Promise<string> {
  const path = join(folder, MANIFEST);
  const text = await unlessMissing(readFile(path, "utf8"));
  if (text === undefined) {
    const manifest = { format: STORAGE_FORMAT, secret: randomBytes(32).toString("base64url") };
    await writeDurably(path, `${JSON.stringify(manifest, null, 2)}\n`);
    return manifest.secret;
  }
  const damaged = new StoreRefused(`${path} is damaged. Restore it, or delete it, which signs everyone out.`);
  const manifest = parseStored(manifestSchema, text);
  if (!manifest) throw damaged;
  refuseNewerFormat(manifest.format, `The data folder ${folder}`);
  if (manifest.secret === "") throw damaged;
  return manifest.secret;
}

/** Creates, locks and checks a data folder. */
export async function claimDataFolder(folder: string): Promise<{ secret: string; release(): Promise<void> }> {
  await makeFolder(join(folder, "readers")).catch((error: unknown) => {
    throw new StoreRefused(
      `Cannot use ${folder} as the data folder (${errorCode(error)}). Choose another with --data-dir.`,
    );
  });
  const release = await lockFolder(folder);
  try {
    const secret = await readSecret(folder);
    await rm(join(folder, TRASH), { recursive: true, force: true });
    return { secret, release };
  } catch (error) {
    await release();
    throw error;
  }
}
