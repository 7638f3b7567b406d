// Real server processes on one real database.
import { readdirSync } from "node:fs";
import { expect, it } from "vitest";
import { connect } from "../../src/client/index.ts";
import { apiAt, openStream } from "../support/api.js";
import { times } from "../support/configs.js";
import { scratchFolder } from "../support/folders.js";
import { describeWithPostgres, restartable, sql, useDatabases } from "../support/postgres.js";
import { cli, serve } from "../support/processes.js";
import { Reader } from "../support/reader.js";

describeWithPostgres("two servers on one database", () => {
  const newDatabase = useDatabases();

  async function startTwo(urls) {
    const DATA_DIR = scratchFolder();
    const [first, second] = await Promise.all(urls.map((DATABASE_URL) => serve({ DATABASE_URL, DATA_DIR })));
    const reader = await new Reader(first.url).signIn("two@example.com");
    const key = await reader.createKey("write");
    return { DATA_DIR, first, second, reader, key, onFirst: apiAt(first.url, key), onSecond: apiAt(second.url, key) };
  }

  const startTogether = async () => startTwo(Array(2).fill(await newDatabase()));
  const levelFrom = async (api) => (await api.evaluate("log-level")).body.value;

  it("start together, and share sign-ins, forms, edits and uploads, with nothing on disk", async () => {
    const { DATA_DIR, first, second, reader } = await startTogether();
    const form = await reader.get("/new-flag");
    form.reader = reader.at(second.url);
    await form.press("Create flag", { key: "shared" });
    await form.reader.importUsers("key\nonly");
    expect((await reader.get("/features/shared")).all(".cell")).toHaveLength(1);
    await form.reader.press("/account", "Sign out");
    expect((await reader.at(first.url).get("/features")).path).toBe("/login");
    expect(readdirSync(DATA_DIR)).toEqual([]);
  });

  it("let exactly one of racing saves win", async () => {
    const { onFirst, onSecond } = await startTogether();
    for (let round = 0; round < 3; round++) {
      const { body, headers } = await onFirst.getConfig();
      const put = (racer) =>
        [onFirst, onSecond][racer % 2].putConfig(
          { environments: { [`e${round}-${racer}`]: {} }, features: {} },
          headers.etag,
        );
      const replies = await Promise.all(times(8, put));
      expect(replies.map(({ status }) => status).sort()).toEqual([200, ...times(7, () => 412)]);
      expect((await onSecond.getConfig()).body).toEqual({
        ...replies.find(({ status }) => status === 200).body,
        version: body.version + 1,
      });
    }
  });

  it("carry a change and a revocation from one to the other's clients", async () => {
    const { second, reader, key, onFirst, onSecond } = await startTogether();
    const client = await connect({ url: second.url, key });
    const stream = await openStream(`${second.url}/api/stream`, { "X-API-Key": key });
    expect(await levelFrom(onSecond)).toBe("error");
    await onFirst.serve("log-level", 2);
    await expect.poll(() => client.getVariant("log-level", { key: 1 })).toBe("warn");
    expect(await levelFrom(onSecond)).toBe("warn");
    await reader.press("/connect", "Revoke");
    expect([await stream.ended, (await onSecond.evaluate("log-level")).status]).toEqual(["cleanly", 401]);
    client.close();
  });

  it("answer 503 while the database restarts, then recover and catch up on what they missed", async () => {
    const direct = await newDatabase();
    const database = await restartable(direct);
    const { second, reader, key, onFirst, onSecond } = await startTwo([direct, database.url]);
    const client = await connect({ url: second.url, key });
    const statuses = async () => [
      (await fetch(`${second.url}/healthz`)).status,
      (await reader.at(second.url).get("/features")).status,
      (await onSecond.evaluate("log-level")).status,
    ];
    expect(await statuses()).toEqual([200, 200, 200]);
    await database.stop();
    await expect.poll(statuses).toEqual([503, 503, 503]);
    await onFirst.serve("log-level", 2);
    await database.start();
    await expect.poll(statuses).toEqual([200, 200, 200]);
    await expect.poll(() => client.getVariant("log-level", { key: 1 })).toBe("warn");
    await onFirst.serve("log-level", 3);
    await expect.poll(() => levelFrom(onSecond)).toBe("info");
    client.close();
  });

  it("refuse a database from a later release", async () => {
    const DATABASE_URL = await newDatabase();
    await (await serve({ DATABASE_URL })).stop();
    await sql(DATABASE_URL, "INSERT INTO fp_migrations (version) VALUES (99)");
    expect(cli(["--port", "0"], { env: { DATABASE_URL } })).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("storage format 99"),
    });
  });
});
