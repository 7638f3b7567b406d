// One suite for both stores.
import { afterEach, beforeEach, describe, expect, it } from "vitest";
import { FileStore } from "../../src/store/files/file-store.ts";
import { PostgresStore } from "../../src/store/postgres/postgres-store.ts";
import { ReaderMissing, TooManyReaders } from "../../src/store/store.ts";
import { times } from "../support/configs.js";
import { scratchFolder } from "../support/folders.js";
import { describeWithPostgres, useDatabases } from "../support/postgres.js";

const [ANN, BOB] = ["a".repeat(32), "b".repeat(32)];
const textOf = (version, note = "") =>
  `{\n  "version": ${version}, "z": 1, "a": ${JSON.stringify(`é'"\0${note}`)}\n}\n`;
const revisionOf = (version, note = "") => ({
  version,
  entry: `"entry ${version}${note}"`,
  detail: "{}",
  config: "{}",
});
const token = (digit, more) => ({
  hash: digit.repeat(64),
  kind: "key",
  readerId: ANN,
  createdAt: Number(digit),
  data: { label: "'; --\0" },
  ...more,
});

function contract(makePlace, open) {
  let place;
  let store;
  let stamps;
  /** Saves over the version before. */
  async function save(version, note) {
    const stamp = await store.saveConfig(
      ANN,
      textOf(version, note),
      revisionOf(version, note),
      stamps[version - 1] ?? "",
    );
    stamps[version] ??= stamp;
    return stamp;
  }
  beforeEach(async () => {
    place = await makePlace();
    store = await open(place);
    await store.createReader(ANN, textOf(1), revisionOf(1));
    stamps = { 1: await store.stamp(ANN, "config") };
  });
  afterEach(() => store.close());

  it("keeps everything, exactly, when opened again", async () => {
    const secret = await store.secret();
    await save(2);
    await store.write(ANN, "users", "line\nline");
    await store.addToken(token("1"));
    await store.close();
    store = await open(place);
    expect(await store.secret()).toBe(secret);
    expect((await store.read(ANN, "config")).text).toBe(textOf(2));
    expect((await store.read(ANN, "users")).text).toBe("line\nline");
    expect(await store.revision(ANN, 2)).toEqual(revisionOf(2));
    expect(await store.findToken(token("1").hash)).toEqual(token("1"));
    await expect(store.ping()).resolves.toBeUndefined();
  });

  it("creates a reader only once", async () => {
    expect(await store.createReader(ANN, textOf(1, "again"), revisionOf(1))).toBe(false);
    expect((await store.read(ANN, "config")).text).toBe(textOf(1));
  });

  it("lets exactly one of racing saves win, with its own history entry", async () => {
    const stamps = await Promise.all(times(8, (racer) => save(2, ` by ${racer}`)));
    const winner = stamps.findIndex(Boolean);
    expect(stamps.filter(Boolean)).toHaveLength(1);
    expect(await store.read(ANN, "config")).toEqual({ text: textOf(2, ` by ${winner}`), stamp: stamps[winner] });
    expect(await store.history(ANN, 2)).toEqual([`"entry 2 by ${winner}"`, '"entry 1"']);
    expect(await save(4)).toBeUndefined();
  });

  it("keeps the newest 200 versions", async () => {
    for (let version = 2; version <= 202; version++) await save(version);
    expect(await store.history(ANN, 202)).toEqual(times(200, (age) => `"entry ${202 - age}"`));
    expect(await store.revision(ANN, 2)).toBeUndefined();
  });

  it("changes a document's stamp with each write", async () => {
    await store.write(ANN, "users", "one");
    const first = await store.stamp(ANN, "users");
    await store.write(ANN, "users", "two");
    expect(await store.stamp(ANN, "users")).not.toBe(first);
    await store.remove(ANN, "users");
    expect([await store.stamp(ANN, "users"), await store.read(ANN, "users")]).toEqual([undefined, undefined]);
  });

  it("removes old documents of one name", async () => {
    for (const name of ["upload", "users"]) await store.write(ANN, name, "x");
    await store.removeOlder("upload", Date.now() - 60_000);
    expect(await store.read(ANN, "upload")).toBeDefined();
    await store.removeOlder("upload", Date.now() + 60_000);
    expect([await store.read(ANN, "upload"), (await store.read(ANN, "users")).text]).toEqual([undefined, "x"]);
  });

  it("gives a token to one taker, and sweeps the expired", async () => {
    const [link, lasting, old] = [
      token("1", { kind: "link", readerId: BOB }),
      token("2"),
      token("3", { expiresAt: 10 }),
    ];
    for (const each of [old, link, lasting]) await store.addToken(each);
    expect(await store.listReaders()).toEqual([ANN]);
    expect(await store.listTokens(ANN, "key")).toEqual([lasting, old]);
    expect((await Promise.all(times(5, () => store.removeToken(link.hash)))).filter(Boolean)).toHaveLength(1);
    await store.removeExpiredTokens(10);
    expect(await store.listTokens(ANN, "key")).toEqual([lasting]);
  });

  it("deletes one reader whole, and takes no late write for them", async () => {
    await store.createReader(BOB, textOf(1), revisionOf(1));
    await store.write(ANN, "users", "x");
    for (const each of [token("1"), token("2", { kind: "link" })]) await store.addToken(each);
    await store.deleteReader(ANN);
    await expect(store.write(ANN, "users", "late")).rejects.toThrow(ReaderMissing);
    await expect(store.addToken(token("3"))).rejects.toThrow(ReaderMissing);
    const left = [
      save(2),
      store.read(ANN, "users"),
      store.revision(ANN, 1),
      store.findToken(token("1").hash),
      store.findToken(token("2").hash),
    ];
    expect(await Promise.all(left)).toEqual(times(5, () => undefined));
    expect(await store.listReaders()).toEqual([BOB]);
  });

  it("lets no more readers in than the most allowed, however many race", async () => {
    const create = (id) => store.createReader(id, textOf(1), revisionOf(1), 3);
    const results = await Promise.allSettled(times(6, (digit) => create(`${digit}`.repeat(32))));
    expect(results.filter(({ reason }) => reason instanceof TooManyReaders)).toHaveLength(4);
    expect([await store.countReaders(), await create(ANN)]).toEqual([3, false]);
    await store.deleteReader(ANN);
    expect([await store.countReaders(), await create(BOB)]).toEqual([2, true]);
  });

  it("loses none of racing updates", async () => {
    await Promise.all(times(5, () => store.update(ANN, "challenges", (text = "") => `${text}x`)));
    expect((await store.read(ANN, "challenges")).text).toBe("xxxxx");
    await expect(store.update(BOB, "challenges", () => "x")).rejects.toThrow(ReaderMissing);
  });

  it("announces each change once", async () => {
    const changes = [];
    store.changes.subscribe(({ type, readerId }) => changes.push([type, readerId]));
    await save(2);
    await save(2);
    await store.addToken(token("1"));
    await store.removeToken(token("1").hash);
    await store.deleteReader(ANN);
    expect(changes).toEqual(["config", "tokens", "deleted"].map((type) => [type, ANN]));
  });
}

describe("the file store", () => contract(scratchFolder, FileStore.open));
describeWithPostgres("the PostgreSQL store", () => contract(useDatabases(), PostgresStore.open));
