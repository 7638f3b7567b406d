import { mkdir, open, readdir, rename, rm } from "node:fs/promises";
import { dirname } from "node:path";
import { StoreUnavailable } from "../store.js";

export const errorCode = (error: unknown) => (error as NodeJS.ErrnoException | undefined)?.code;

export async function unlessMissing<Result>(read: Promise<Result>): Promise<Result | undefined> {
  try {
    return await read;
  } catch (error) {
    if (errorCode(error) === "ENOENT") return undefined;
    throw error;
  }
}

export async function listFolder(folder: string): Promise<string[]> {
  return (await unlessMissing(readdir(folder))) ?? [];
}

/** A new or removed name lasts through a power cut only once its folder is flushed. Windows cannot open a folder. */
export async function flushFolder(folder: string): Promise<void> {
  if (process.platform === "win32") return;
  const handle = await open(folder, "r");
  await handle.sync().finally(() => handle.close());
}

export async function makeFolder(folder: string): Promise<void> {
  const topmost = await mkdir(folder, { recursive: true, mode: 0o700 });
  if (topmost === undefined) return;
  for (let made = folder; made.length >= topmost.length; made = dirname(made)) await flushFolder(dirname(made));
}

/**
 * Replaces a file whole or not at all. Callers take turns on a path, so a crash leaves at most one temporary file,
 * which the next write reuses. write-file-atomic ignores a short write, and so tears a file on a full disk.
 */
export async function writeDurably(path: string, text: string): Promise<void> {
  const temporary = `${path}.tmp`;
  try {
    await makeFolder(dirname(path));
    const handle = await open(temporary, "w", 0o600);
    try {
      await handle.writeFile(text);
      await handle.sync();
    } finally {
      await handle.close();
    }
    await rename(temporary, path);
    await flushFolder(dirname(path));
  } catch (cause) {
    await rm(temporary, { force: true }).catch(() => {});
    const code = errorCode(cause);
    const reason = code === "ENOSPC" || code === "EDQUOT" ? "the disk is full" : code;
    throw new StoreUnavailable(`The server could not write to its disk (${reason}), so nothing was saved.`, { cause });
  }
}

export async function removeDurably(path: string): Promise<void> {
  await rm(path, { force: true });
  await unlessMissing(flushFolder(dirname(path)));
}
