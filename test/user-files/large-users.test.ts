import fc from "fast-check";
import iconv from "iconv-lite";
import { describe, expect, it } from "vitest";
import { readLargeUsersFile } from "../../src/user-files/large/read.js";
import { readUsersFile } from "../../src/user-files/read.js";
import { times } from "../support/configs.js";

const orRefusal = async (read) => {
  try {
    return await read();
  } catch (error) {
    if (error.name !== "FileError") throw error;
    return error.message;
  }
};

function inPieces(bytes, options, chunkBytes) {
  const source = { size: bytes.length, read: ({ start, length }) => bytes.subarray(start, start + length) };
  const large = readLargeUsersFile(source, options, { chunkBytes });
  if (!large) return undefined;
  const { batches, close, count: _, ...file } = large;
  const rows = [...batches()].flat();
  close();
  return { ...file, rows };
}

async function expectSame(bytes, options, chunkBytes) {
  const whole = await orRefusal(() => readUsersFile(bytes, options));
  expect(await orRefusal(() => inPieces(bytes, options, chunkBytes))).toEqual(whole);
  return whole;
}

const KINDS = [
  ["1", "25", "1.5", "1,234", "007", "n/a", "many"],
  ["01/02/2025", "03/04/2025", "13/04/2025", "04/13/2025"],
  ["true", "FALSE", "yes", ""],
  ["pro", "Zoë", "café €", "two\nlines", 'say "hi"', "a;b", "'quoted"],
  ["'a", "'b", "'007"],
  ['["a","b"]', "{a,b}", "[]", ""],
];
const column = fc.constantFrom(...KINDS).chain((cells) => fc.subarray(cells, { minLength: 1 }));
const users = fc
  .array(column, { minLength: 1, maxLength: 3 })
  .chain((columns) =>
    fc.array(fc.tuple(...columns.map((cells) => fc.constantFrom(...cells))), {
      minLength: 2,
      maxLength: 80,
      size: "max",
    }),
  )
  .map((rows) => rows.map((cells, n) => [`u${n}`, ...cells]));
const saved = fc.record({
  end: fc.constantFrom("\n", "\r\n", "\r", "\r\r\n"),
  encoding: fc.constantFrom("utf8", "windows-1252", "utf16le"),
  chunkBytes: fc.constantFrom(7, 64, 501),
  use: fc.constantFrom("number", "date", "boolean", "other", "version"),
});
const NAMES = ["id", "a", "b", "c"];

function check(lines, { end, encoding, chunkBytes, use }) {
  const bytes = iconv.encode(lines.join("\n").replaceAll("\n", end), encoding, { addBOM: encoding === "utf16le" });
  return expectSame(bytes, { inputs: { a: use } }, chunkBytes);
}

it("reads delimited text in pieces as it does whole", async () => {
  const top = fc.constantFrom("header", "header", "title", "none");
  const last = fc.constantFrom("", "", "\n,,\n", "total", "duplicate", "header", "(2 rows)", '"open', "\x1a");
  let accepted = 0;
  const property = fc.asyncProperty(
    users,
    fc.constantFrom(",", ";", "\t"),
    top,
    last,
    saved,
    async (rows, delimiter, top, last, how) => {
      const line = (cells) =>
        cells.map((cell) => (/["\n,;]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell)).join(delimiter);
      const header = line(NAMES.slice(0, rows[0].length));
      const above = { header: [header], title: ["Exported users", "", header], none: [] }[top];
      const below = { header, duplicate: line(rows[0]), total: line(["Total", ...rows[0].slice(1)]) }[last] ?? last;
      if ((await check([...above, ...rows.map(line), below], how)).rows?.length === rows.length) accepted++;
    },
  );
  await fc.assert(property, { seed: 15, numRuns: 200 });
  expect(accepted).toBeGreaterThan(80);
});

it("reads JSON Lines in pieces as it does whole", async () => {
  const last = fc.constantFrom(
    "",
    '{"id":"z","late":{"x":[1]}}',
    '{"id":"u0"}',
    '{"id":12345678901234567890}',
    '{"id" 1}',
    '{"id":1,"id":2}',
    "7",
  );
  const property = fc.asyncProperty(users, fc.boolean(), last, saved, async (rows, isWrapped, last, how) => {
    const records = rows.map((cells) =>
      Object.fromEntries(cells.map((cell, at) => [NAMES[at], cell === "25" ? 25 : cell])),
    );
    await check([...records.map((record) => JSON.stringify(isWrapped ? { node: record } : record)), last], how);
  });
  await fc.assert(property, { seed: 15, numRuns: 100 });
});

it.each([
  ["7", "007", "7"],
  ["1.500", "2,5", 1500],
  ["03/04/2025", "13/04/2025", "2025-04-03"],
  ["true", "maybe", "true"],
])("lets the last row settle a column of %s", async (usual, last, first) => {
  const text = ["key;a", ...times(2500, (n) => `u${n};${usual}`), `z;${last}`].join("\n");
  expect((await expectSame(Buffer.from(text), { inputs: {} }, 4096)).rows[0][1]).toBe(first);
});

it("fills a column that starts in the last line, and refuses a last user who is too large", async () => {
  const lines = times(2500, (n) => `{"key":"u${n}"}\n`).join("");
  const { rows } = await expectSame(Buffer.from(`${lines}{"key":"z","late":1}`), { inputs: {} });
  expect([rows[0][1], rows[2500][1]]).toEqual([null, 1]);
  const large = Buffer.from(`${lines}{"key":"z","late":"${"x".repeat(70_000)}"}`);
  expect(await expectSame(large, { inputs: {} })).toMatch(/entry 2501 is over the limit/);
});

it("leaves pages of replies to the reader of whole files", () => {
  const pages = times(40, (n) => `{"page":${n},"users":[{"id":"u${n}"}]}\n`).join("");
  expect(inPieces(Buffer.from(pages), { inputs: {} })).toBeUndefined();
});

const jsonLines = (count, make) => Buffer.from(times(count, (n) => JSON.stringify(make(n))).join("\n"));

describe("lines that each wrap one user", () => {
  const user = (n) => ({ id: `u${n}`, plan: "pro" });

  it.each([
    ["data", (n) => ({ data: user(n) }), 40],
    ["data.user", (n) => ({ status: 200, data: { user: user(n) } }), 40],
    ["result", (n) => (n % 10 === 5 ? { result: null, error: "gone" } : { result: user(n) }), 36],
    ["data", (n) => ({ data: { type: "user", id: `u${n}`, attributes: { plan: "pro" } } }), 40],
  ])("are read at %s, or asked about, as in a small file (%#)", async (list, line, count) => {
    const { rows } = await expectSame(jsonLines(40, line), { inputs: {}, list }, 64);
    expect(rows).toHaveLength(count);
    expect(rows.at(-1)).toEqual(expect.arrayContaining(["u39", "pro"]));
    const asked = ({ questions }) =>
      questions.map(({ answer, options }) => [answer, options.map(({ value }) => value)]);
    expect(asked(inPieces(jsonLines(40, line), { inputs: {} }, 64))).toEqual(
      asked(await readUsersFile(jsonLines(40, line), { inputs: {} })),
    );
  });
});

describe("a map keyed by id", () => {
  const carts = (n) => ({ [`c${n}`]: { total: n, items: 1 } });
  const namesIn = ({ columns }) => columns.map(({ name }) => name);
  const file = jsonLines(120, (n) => ({ key: `u${n}`, carts: carts(n), plan: "pro" }));
  const wide = (count, make) => Object.fromEntries(times(count, (n) => [`f${n}`, make(n)]));

  it.each([
    [["carts"], (n) => ({ carts: carts(n), address: { city: "A", zip: "B" } }), ["address.city", "address.zip"]],
    [["shop.carts"], (n) => ({ shop: { name: "A", carts: carts(n) } }), ["shop.name"]],
    [["carts"], (n) => ({ carts: { [`c${n}`]: wide(70, Number) } }), []],
    [["carts", "seen"], (n) => ({ carts: carts(n), seen: { [`${n}@x.example`]: true } }), []],
    [["carts"], (n) => ({ carts: n === 119 ? wide(30_000, String) : {} }), []],
  ])("is passed over at %s, with a note (%#)", async (fields, make, kept) => {
    const read = await expectSame(
      jsonLines(120, (n) => ({ key: `u${n}`, ...make(n) })),
      { inputs: {} },
    );
    expect(namesIn(read)).toEqual(["key", ...kept]);
    expect(read.rows).toHaveLength(120);
    expect(read.notes).toEqual(fields.map((field) => expect.stringContaining(`"${field}" spreads past`)));
  });

  it("keeps the part that a rule reads", async () => {
    const read = await expectSame(file, { inputs: { "Carts.c117.total": "number" } });
    expect(namesIn(read)).toEqual(["key", "plan", "Carts.c117.total"]);
    expect(read.rows[117]).toEqual(["u117", "pro", 117]);
  });

  it("is refused by name if a rule reads all of it", async () => {
    expect(await expectSame(file, { inputs: { carts: "split" } })).toContain('A rule reads all of "carts"');
  });
});
