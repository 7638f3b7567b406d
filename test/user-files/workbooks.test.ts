import { readFileSync } from "node:fs";
import { zipSync } from "fflate";
import { afterEach, describe, expect, it, vi } from "vitest";
import { readUsersFile } from "../../src/user-files/read.ts";
import { times } from "../support/configs.js";
import { tableOf, usersIn } from "../support/tables.js";
import { workbook, workbookParts, zip } from "../support/workbooks.js";

const sample = (name) => readFileSync(new URL(`../cases/workbooks/${name}.xlsx`, import.meta.url));
const read = (bytes, options = {}) => readUsersFile(bytes, { inputs: {}, ...options });
const textOf = async (cell, options) =>
  (
    await usersIn(
      workbook(
        {
          Users: [
            ["id", "value"],
            ["u1", cell],
          ],
        },
        options,
      ),
    )
  )[0].value;

afterEach(() => vi.unstubAllEnvs());

it("reads a sheet as it reads CSV", async () => {
  const rows = [
    ["Customers, March"],
    [],
    ["id", "joined", "spend", "beta"],
    ["007", { v: 45730, s: 1 }, { v: "0.30000000000000004" }, { v: 1, t: "b" }],
    [{ v: "12345678901234567891" }, { v: "45730.416666666664", s: 1 }],
  ];
  const file = await readUsersFile(workbook({ Empty: [], Sheet2: rows }), { inputs: {} });
  expect(file).toMatchObject({ notes: [expect.stringContaining("Row 3 is the header")] });
  expect(file.rows).toEqual([
    ["007", "007", "2025-03-14", 0.3, true],
    ["12345678901234567891", "12345678901234567891", "2025-03-14T10:00:00", null, null],
  ]);
});

it.each(["dates-from-1904", "iso-dates", "chart-tab"])("reads %s in any time zone", async (name) => {
  vi.stubEnv("TZ", "Asia/Tokyo");
  expect(await usersIn(sample(name))).toEqual([
    { id: "1234567890123456789", email: "ann@acme.example", joined: "2025-03-14", seats: "12", beta: "true" },
    { id: "007", email: "bob@b.example", joined: "2024-11-25T09:30:00", seats: "1500", beta: "false" },
  ]);
});

describe("a cell", () => {
  it.each([
    ["yyyymmdd", 45730, "2025-03-14"],
    ["[$-409]d\\-mmm\\-yy;@", 45730, "2025-03-14"],
    ["yyyy-mm-dd hh:mm:ss.000", 45730.5, "2025-03-14T12:00:00"],
    ["yyyy-mm-dd", 1, "1900-01-01"],
    ["h:mm AM/PM", 0, "00:00:00"],
    ["[h]:mm", 1.5, "36:00:00"],
    ["0 &quot;days&quot;", 3, "3"],
    ["0.00E+00;[Red]General", 3, "3"],
  ])("in the format %s", async (format, v, text) => expect(await textOf({ v, s: 2 }, { format })).toBe(text));

  it.each(["1", "true"])("counts days from 1904 when date1904 is %s", async (flag) => {
    const settings = `<workbookPr date1904="${flag}"/><extLst><x15:workbookPr chartTrackingRefBase="1"/></extLst>`;
    expect(await textOf({ v: 44268, s: 1 }, { settings })).toBe("2025-03-14");
    expect(await textOf({ v: 0.5, s: 2 }, { settings, format: "h:mm" })).toBe("12:00:00");
  });

  it.each([
    [{ t: "d", v: "2025-03-14T10:00:00+02:00" }, "2025-03-14T08:00:00"],
    [{ t: "d", v: "09:30:00" }, "09:30:00"],
    [{ t: "b", v: "true" }, "true"],
    [{ t: "e", v: "#N/A" }, undefined],
    [{ v: 5, s: 99 }, "5"],
    [" a &amp; b&#128512;_x000A_<![CDATA[<c>]]> ", "a & b😀\n<c>"],
    [{ t: "inlineStr", xml: "<is><r><t>山 </t></r><r><t>田</t></r><rPh><t>ヤマダ</t></rPh></is>" }, "山 田"],
  ])("stored as %j", async (cell, text) => expect(await textOf(cell)).toBe(text));

  it("needs no address", async () => {
    expect(await usersIn(sample("cells-without-references"))).toHaveLength(2);
    const rows =
      '<row><c r="B1" t="str"><v>id</v></c><c/><c t="str"><v>n</v></c></row><row><c/><c><v>1</v></c><c/><c><v>2</v></c></row>';
    expect(await usersIn(workbook({ Users: rows }))).toEqual([{ id: "1", n: "2" }]);
  });
});

describe("long ids stored as numbers", () => {
  const ids = (name, ...values) => workbook({ Users: [[name], ...values.map((v) => [{ v }])] });

  it.each([
    "1.2345678901234501E+18",
    "1.234567890123457e+18",
    "1.234567890123457E18",
    "1E+18",
    "1234567890123450",
    "1234567890123456800",
  ])("are refused as keys when rounded to %s", (v) =>
    expect(read(ids("id", v))).rejects.toThrow(/rounded the key in row 2/),
  );

  it("give way to another key", async () => {
    const { questions } = await read(sample("rounded-id"));
    expect(questions).toMatchObject([{ topic: "key", message: expect.stringContaining("rounded"), answer: undefined }]);
  });

  it("are kept when only some end in zero, or when they are text", async () => {
    expect((await read(ids("id", "1234567890123450", "1234567890123451"))).rows[0][0]).toBe("1234567890123450");
    expect((await read(workbook({ Users: [["id"], ["1234567890123450"]] }))).rows[0][0]).toBe("1234567890123450");
  });

  it("get a note in another column", async () => {
    const { notes } = await tableOf(ids("account", "1234567890123450"));
    expect(notes).toEqual([expect.stringMatching(/"account".*rounded/)]);
  });
});

describe("formulas", () => {
  const formula = (result, t) => ({ t, xml: `<f>A1</f>${result}` });
  const notesOf = async (cell, options) =>
    (
      await tableOf(
        workbook(
          {
            Users: [
              ["id", "seats"],
              ["u1", cell],
            ],
          },
          options,
        ),
      )
    ).notes;

  it("with no result get a note that names their column", async () => {
    const { notes } = await read(sample("formulas-without-results"));
    expect(notes).toEqual([expect.stringContaining('"seats" has 2 formulas with no stored result, such as D2')]);
    expect(await notesOf(formula("", "str"))).toEqual([expect.stringContaining("no stored result")]);
  });

  it("whose result is empty text or zero get none", async () => {
    expect(await notesOf(formula("<v></v>", "str"))).toEqual([]);
    expect(await notesOf(formula("<v>0</v>"))).toEqual([]);
  });

  it("that all give zero get a note if the workbook has yet to be calculated", async () => {
    const notes = await notesOf(formula("<v>0</v>"), { settings: '<calcPr fullCalcOnLoad="1"/>' });
    expect(notes).toEqual([expect.stringMatching(/"seats".*never calculated/)]);
  });

  it.each([
    [
      [
        ["id", "plan"],
        [formula(""), "pro"],
      ],
    ],
    [[["id"], [formula("")]]],
    [[[formula("")]]],
  ])("with no result are refused when they should give the keys", (rows) =>
    expect(read(workbook({ Users: rows }))).rejects.toThrow(/Column ("id"|A) has 1 formula with no stored result/),
  );
});

describe("stray cells", () => {
  it.each(["XFD1048576", "Z2", "AZ900"])("such as %s are skipped with a note", async (at) => {
    const table = await tableOf(workbook({ Users: [["id"], ["u1", { v: 1, at }]] }));
    expect(table).toMatchObject({ rows: [{ cells: ["u1"] }], notes: [expect.stringContaining(at)] });
  });

  it("below the table are read as rows", async () => {
    const { questions } = await tableOf(sample("stray-cells"));
    const { rows } = await tableOf(sample("stray-cells"), { sheet: questions[0].options[0].value });
    expect(rows.map(({ place }) => place)).toEqual(["row 2", "row 1048576"]);
  });
});

describe("the package", () => {
  const parts = () => workbookParts({ Users: [["id"], ["u1"]] });
  const mapped = (change) => zip(Object.fromEntries(Object.entries(parts()).map(change)));

  it.each([
    ["another folder", ([name, xml]) => [name.replace("xl/", "book/"), xml.replace("xl/", "/book/")]],
    ["no folder", ([name, xml]) => [name.replace("xl/", "").replace("workbook", "a"), xml.replace("xl/workbook", "a")]],
    ["Windows paths", ([name, xml]) => [name.replaceAll("/", "\\").toUpperCase(), xml]],
    ["prefixes", ([name, xml]) => [name, xml.replace(/<\/?/g, "$&x:").replace("r:id", "rel:id")]],
    ["UTF-16", ([name, xml]) => [name, Buffer.from(`\ufeff${xml}`, "utf16le")]],
  ])("may use %s", async (_, change) => expect(await usersIn(mapped(change))).toEqual([{ id: "u1" }]));

  it.each([
    [/0\.xml is missing/, ([name, xml]) => [name.replace("0.xml", "1.xml"), xml]],
    [/0\.xml is not complete/, ([name, xml]) => [name, xml.replace(/<\/sheetData>.*/, "")]],
  ])("is refused when its %s", (message, change) => expect(tableOf(mapped(change))).rejects.toThrow(message));
});

describe("a long sheet", () => {
  const users = (count) => [["id"], ...times(count, (v) => [{ v }])];

  it("is read no further than the limit on users", async () => {
    const rows = [...users(10_100), [{ t: "s", v: "no such text" }]];
    await expect(tableOf(workbook({ Users: rows }))).rejects.toThrow(/10,000 users/);
  });

  it("does not keep another from being read", async () => {
    const bytes = workbook({ Events: users(10_100), Users: [["id"], ["u1"]] });
    expect(await usersIn(bytes, { sheet: "Users" })).toEqual([{ id: "u1" }]);
  });

  it("of 300,000 users is refused for their number", { tags: ["full-size"] }, async () => {
    const rows = times(300_000, (n) => [`u${n}`, "pro", "DE", "web", "yes"]);
    await expect(tableOf(workbook({ Users: [["id", "a", "b", "c", "d"], ...rows] }))).rejects.toThrow(/10,000 users/);
  });

  it("is read when only formatting runs to the last row", { tags: ["full-size"] }, async () => {
    const blank = (n) => `<row r="${n + 3}" spans="1:1" x14ac:dyDescent="0.25"><c r="A${n + 3}" s="1"/></row>`;
    const rows = `<row><c t="str"><v>id</v></c></row><row><c><v>1</v></c></row>${times(1_048_574, blank).join("")}`;
    expect(await usersIn(workbook({ Users: rows }))).toEqual([{ id: "1" }]);
  });

  it("is refused when it is padded past the limit on size", { tags: ["full-size"] }, async () => {
    const rows = `<row>${" ".repeat(1024 * 1024)}</row>`.repeat(70);
    await expect(tableOf(workbook({ Users: rows }))).rejects.toThrow(/unpacks to more than the limit/);
  });
});

it("takes the one sheet of users, and asks between two", async () => {
  const sheets = { Cover: [["Report"], ["March"]], Active: [["id"], ["u1"]] };
  expect(await tableOf(workbook(sheets))).toMatchObject({
    notes: [expect.stringContaining('sheet "Active"')],
    questions: [{ topic: "sheet", answer: "Active" }],
  });
  const two = workbook({ ...sheets, Former: [["id"], ["u2"]] });
  expect(await tableOf(two)).toMatchObject({ rows: [], questions: [{ topic: "sheet", answer: undefined }] });
  expect(await usersIn(two, { sheet: "former" })).toEqual([{ id: "u2" }]);
  await expect(tableOf(two, { sheet: "All" })).rejects.toThrow(/no sheet "All".*"Active" or "Former"/);
});

it.each([
  [/\.xls\)/, () => Buffer.from("d0cf11e0a1b11ae1", "hex")],
  [/\.ods/, () => zip({ mimetype: "application/vnd.oasis.opendocument.spreadsheet", "content.xml": "<a/>" })],
  [/zip archive/, () => zip({ "users.csv": "id\n1" })],
  [/damaged/, () => workbook({ Users: [["id"], ["u1"]] }).subarray(0, 300)],
  [/no users/, () => workbook({ Empty: [] })],
  [/10,000 users/, () => workbook({ Users: [["id"], ...times(10_001, (v) => [{ v }])] })],
])("refuses with %s", (message, make) => expect(tableOf(make())).rejects.toThrow(message));

it("bounds the unpacked size, whatever size the file declares", async () => {
  const size = 65 * 1024 * 1024;
  const bytes = Buffer.from(zipSync({ "xl/workbook.xml": new Uint8Array(size) }, { level: 1 }));
  const declared = Buffer.from(Uint32Array.of(size).buffer);
  for (const place of [bytes.indexOf(declared), bytes.lastIndexOf(declared)]) bytes.writeUInt32LE(100, place);
  await expect(tableOf(bytes)).rejects.toThrow(/unpacks to more than the limit of 64 MB/);
});
