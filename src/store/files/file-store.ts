// Keeps each reader in a folder of their own, `readers/<id>/`. One server holds the data folder's lock, so tokens can be
// indexed in memory and a mutex for each reader is enough to order writes. Every file is replaced whole by a rename.
import { randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import { access, constants, readFile, rm, stat } from "node:fs/promises";
import { join, resolve } from "node:path";
import { decodeText } from "../../encoding/decode.js";
import { KeyedMutex } from "../../support/mutex.js";
import { ChangeFeed } from "../changes.js";
import {
  type DocumentName,
  ReaderMissing,
  type Revision,
  STORAGE_FORMAT,
  type Store,
  StoreUnavailable,
  type Token,
  type TokenKind,
  TooManyReaders,
  tokenForSameRequest,
  WriteUnconfirmed,
} from "../store.js";
import { type OpenFolder, openDataFolder, TRASH, writeManifest } from "./data-folder.js";
import {
  errorCode,
  listFolder,
  moveDurably,
  nothingSaved,
  removeDurably,
  unlessMissing,
  writeDurably,
} from "./disk.js";
import { HistoryFolder } from "./history.js";
import { TokenIndex } from "./token-index.js";

const HEX = /^[\da-f]{16,64}$/;

/** The stamp of a lost config. It reads as empty, so it is reported as damaged and not replaced by the demo flags. */
const MISSING = "missing";

function hexName(name: string): string {
  if (!HEX.test(name)) throw new TypeError("Only a hexadecimal id may become a file name.");
  return name;
}

/** A config may have been saved by a text editor, in any of its encodings. */
function decodeConfig(bytes: Buffer): string {
  try {
    return decodeText(bytes).text;
  } catch {
    return bytes.toString("utf8");
  }
}

/** For a write that only prepares a save: whatever became of it, the save itself has not happened. */
function failBeforeSaving(error: unknown): never {
  throw error instanceof WriteUnconfirmed ? nothingSaved(error.cause) : error;
}

export class FileStore implements Store {
  readonly changes = new ChangeFeed();
  private readonly mutex = new KeyedMutex();
  private readonly tokens = new TokenIndex();
  /** Who has an account, or is being given one. */
  private readonly readers = new Set<string>();

  private constructor(
    private readonly root: string,
    private readonly dataFolder: OpenFolder,
  ) {}

  static async open(folder: string): Promise<FileStore> {
    const root = resolve(folder);
    const store = new FileStore(root, await openDataFolder(root));
    for (const readerId of await store.readerFolders()) await store.tokens.load(store.pathOf(readerId, "tokens"));
    for (const readerId of await store.listReaders()) store.readers.add(readerId);
    return store;
  }

  private pathOf(readerId: string, ...names: string[]): string {
    return join(this.root, "readers", hexName(readerId), ...names);
  }

  private documentPath(readerId: string, name: DocumentName | "config"): string {
    return this.pathOf(readerId, name === "users" ? "users.jsonl" : `${name}.json`);
  }

  private tokenPath({ readerId, hash }: Token): string {
    return this.pathOf(readerId, "tokens", `${hexName(hash)}.json`);
  }

  private historyOf(readerId: string): HistoryFolder {
    return new HistoryFolder(this.pathOf(readerId, "history"));
  }

  private async readerFolders(): Promise<string[]> {
    return (await listFolder(join(this.root, "readers"))).filter((name) => HEX.test(name));
  }

  private async exists(readerId: string): Promise<boolean> {
    return (await this.stamp(readerId, "config")) !== undefined;
  }

  async secret() {
    return this.dataFolder.secret;
  }

  async format() {
    return this.dataFolder.format;
  }

  raiseFormat() {
    return this.mutex.runExclusive("format", async () => {
      if (this.dataFolder.format === STORAGE_FORMAT) return;
      await writeManifest(this.root, this.dataFolder.secret).catch(failBeforeSaving);
      this.dataFolder.format = STORAGE_FORMAT;
    });
  }

  createReader(readerId: string, configText: string, revision: Revision, mostReaders = Infinity) {
    return this.mutex.runExclusive(readerId, async () => {
      if (await this.exists(readerId)) return false;
      this.readers.delete(readerId);
      if (this.readers.size >= mostReaders) throw new TooManyReaders();
      this.readers.add(readerId);
      try {
        await this.commit(readerId, configText, revision);
      } catch (error) {
        if (!(await this.exists(readerId))) this.readers.delete(readerId);
        throw error;
      }
      return true;
    });
  }

  deleteReader(readerId: string) {
    return this.mutex.runExclusive(readerId, async () => {
      const trash = join(this.root, TRASH, randomUUID());
      const folder = this.pathOf(readerId);
      try {
        await moveDurably(folder, trash);
      } finally {
        if (!existsSync(folder)) await this.forget(readerId, trash);
      }
    });
  }

  private async forget(readerId: string, trash: string): Promise<void> {
    this.readers.delete(readerId);
    for (const token of this.tokens.of(readerId)) this.tokens.remove(token);
    this.changes.publish({ type: "deleted", readerId });
    await rm(trash, { recursive: true, force: true, maxRetries: 3 }).catch((cause: unknown) => {
      const message = `The account was deleted, but its files could not be erased (${errorCode(cause)}). They will be when the server next starts.`;
      throw new WriteUnconfirmed(message, { cause });
    });
  }

  async listReaders() {
    const readerIds: string[] = [];
    for (const readerId of await this.readerFolders()) if (await this.exists(readerId)) readerIds.push(readerId);
    return readerIds;
  }

  async countReaders() {
    return this.readers.size;
  }

  async read(readerId: string, name: DocumentName | "config") {
    // The stamp is taken first: if a write comes between the two, the text is merely read again next time.
    const stamp = await this.stamp(readerId, name);
    if (stamp === MISSING) return { stamp, text: "" };
    const bytes = stamp && (await unlessMissing(readFile(this.documentPath(readerId, name))));
    if (!stamp || !bytes) return undefined;
    return { stamp, text: name === "config" ? decodeConfig(bytes) : bytes.toString("utf8") };
  }

  async stamp(readerId: string, name: DocumentName | "config") {
    const file = await unlessMissing(stat(this.documentPath(readerId, name), { bigint: true }));
    if (file) return `${file.ino}:${file.ctimeNs}:${file.size}`;
    return name === "config" && (await this.hasBeenUsed(readerId)) ? MISSING : undefined;
  }

  /** Tells an account whose config has gone missing from one that was never finished being made. */
  private async hasBeenUsed(readerId: string): Promise<boolean> {
    const hasSignedIn = this.tokens.of(readerId).some(({ kind }) => kind !== "link");
    return hasSignedIn || (await this.historyOf(readerId).versions()).some((version) => version > 1);
  }

  private async writeDocument(readerId: string, name: DocumentName, text: string): Promise<void> {
    if (!(await this.exists(readerId))) throw new ReaderMissing();
    await writeDurably(this.documentPath(readerId, name), text);
  }

  write(readerId: string, name: DocumentName, text: string) {
    return this.mutex.runExclusive(readerId, () => this.writeDocument(readerId, name, text));
  }

  update(readerId: string, name: DocumentName, change: (text: string | undefined) => string) {
    return this.mutex.runExclusive(readerId, async () =>
      this.writeDocument(readerId, name, change((await this.read(readerId, name))?.text)),
    );
  }

  remove(readerId: string, name: DocumentName) {
    return this.mutex.runExclusive(readerId, () => removeDurably(this.documentPath(readerId, name)));
  }

  async removeOlder(name: DocumentName, time: number) {
    for (const readerId of await this.readerFolders()) {
      const file = await unlessMissing(stat(this.documentPath(readerId, name)));
      if (file && file.mtimeMs < time) await this.remove(readerId, name);
    }
  }

  saveConfig(readerId: string, configText: string, revision: Revision, expectedStamp: string) {
    return this.mutex.runExclusive(readerId, async () => {
      if ((await this.stamp(readerId, "config")) !== expectedStamp) return undefined;
      try {
        await this.commit(readerId, configText, revision);
      } catch (error) {
        if (error instanceof WriteUnconfirmed) this.changes.publish({ type: "config", readerId });
        throw error;
      }
      // The save has happened, whatever fails now. The next one prunes, and a stamp that matches nothing costs a read.
      const stamp = await this.stamp(readerId, "config").catch(() => "");
      await this.historyOf(readerId)
        .prune(revision.version)
        .catch(() => {});
      this.changes.publish({ type: "config", readerId });
      return stamp;
    });
  }

  /** The config's rename is the commit. A revision newer than the config is ignored, and the next save replaces it. */
  private async commit(readerId: string, configText: string, revision: Revision): Promise<void> {
    await this.historyOf(readerId).write(revision).catch(failBeforeSaving);
    await writeDurably(this.documentPath(readerId, "config"), configText);
  }

  history(readerId: string, newest: number) {
    return this.historyOf(readerId).entries(newest);
  }

  revision(readerId: string, version: number) {
    return this.historyOf(readerId).read(version);
  }

  addToken(token: Token) {
    return this.mutex.runExclusive(token.readerId, async () => {
      if (token.kind !== "link" && !(await this.exists(token.readerId))) throw new ReaderMissing();
      const earlier = tokenForSameRequest(token, this.tokens.of(token.readerId));
      if (earlier) return earlier;
      await this.changeTokenFile(token, "add");
      return token;
    });
  }

  /** Leaves the index as the disk is, even after a failure. */
  private async changeTokenFile(token: Token, change: "add" | "remove"): Promise<void> {
    const path = this.tokenPath(token);
    try {
      await (change === "add" ? writeDurably(path, `${JSON.stringify(token)}\n`) : removeDurably(path));
      this.tokens[change](token);
    } catch (error) {
      if (error instanceof WriteUnconfirmed) this.tokens[existsSync(path) ? "add" : "remove"](token);
      throw error;
    } finally {
      if (change === "remove") this.changes.publish({ type: "tokens", readerId: token.readerId });
    }
  }

  async findToken(hash: string) {
    return this.tokens.find(hash);
  }

  async listTokens(readerId: string, kind: TokenKind) {
    return this.tokens.of(readerId).filter((token) => token.kind === kind);
  }

  async removeToken(hash: string) {
    const token = this.tokens.find(hash);
    if (!token) return false;
    const { readerId } = token;
    return this.mutex.runExclusive(readerId, async () => {
      if (!this.tokens.find(hash)) return false;
      await this.changeTokenFile(token, "remove");
      // The token is gone whether or not this tidying works.
      await this.removeIfUnused(readerId).catch(() => {});
      return true;
    });
  }

  /** A link for an address that never signed in leaves nothing behind. */
  private async removeIfUnused(readerId: string): Promise<void> {
    const isUnused = this.tokens.of(readerId).length === 0 && (await listFolder(this.pathOf(readerId))).length === 1;
    if (isUnused) await rm(this.pathOf(readerId), { recursive: true, force: true });
  }

  async removeExpiredTokens(now: number) {
    for (const { hash } of this.tokens.expiredBy(now)) await this.removeToken(hash);
  }

  async ping() {
    await access(join(this.root, "readers"), constants.W_OK).catch((cause: unknown) => {
      throw new StoreUnavailable("The server cannot reach its data folder.", { cause });
    });
  }

  async close() {
    await this.mutex.idle();
    await this.dataFolder.release();
  }
}
