import { strToU8, zipSync } from "fflate";
import { expect, it } from "vitest";
import { readUsersFile } from "../../src/user-files/read.ts";
import { times } from "../support/configs.js";
import { tableOf, usersIn } from "../support/tables.js";

const zip = (parts) => zipSync(Object.fromEntries(Object.entries(parts).map(([name, text]) => [name, strToU8(text)])));
const RELATION = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

/** Text is text, and an object is a stored value `v` with its type `t` or style `s`. Style 1 is a date. */
function cellXml(cell, address) {
  if (typeof cell === "string") return `<c r="${address}" t="inlineStr"><is><t>${cell}</t></is></c>`;
  return `<c r="${cell.at ?? address}" t="${cell.t ?? "n"}" s="${cell.s ?? 0}"><v>${cell.v}</v></c>`;
}

function workbook(sheets) {
  const rowXml = (cells, row) =>
    `<row>${cells.map((cell, n) => cellXml(cell, `${"ABCDEF"[n]}${row + 1}`)).join("")}</row>`;
  const each = (xml) => Object.keys(sheets).map(xml).join("");
  return zip({
    "xl/workbook.xml": `<workbook xmlns:r="${RELATION}"><sheets>${each((name, n) => `<sheet name="${name}" sheetId="${n + 1}" r:id="r${n}"/>`)}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships><Relationship Id="s" Type="${RELATION}/styles" Target="styles.xml"/>${each((_, n) => `<Relationship Id="r${n}" Type="${RELATION}/worksheet" Target="worksheets/${n}.xml"/>`)}</Relationships>`,
    "xl/styles.xml": '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>',
    ...Object.fromEntries(
      Object.values(sheets).map((rows, n) => [
        `xl/worksheets/${n}.xml`,
        `<worksheet><sheetData>${rows.map(rowXml).join("")}</sheetData></worksheet>`,
      ]),
    ),
  });
}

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

it("refuses a key that the spreadsheet has rounded", async () => {
  const bytes = workbook({ Users: [["id"], [{ v: "1.2345678901234501E+18" }]] });
  await expect(readUsersFile(bytes, { inputs: {} })).rejects.toThrow(/rounded the key in row 2/);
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
  [/too many rows and columns/, () => workbook({ Users: [["id"], [{ v: 1, at: "XFD1048576" }]] })],
])("refuses with %s", (message, make) => expect(tableOf(make())).rejects.toThrow(message));

it("bounds the unpacked size, whatever size the file declares", async () => {
  const size = 65 * 1024 * 1024;
  const bytes = Buffer.from(zipSync({ "xl/workbook.xml": new Uint8Array(size) }, { level: 1 }));
  const declared = Buffer.from(Uint32Array.of(size).buffer);
  for (const place of [bytes.indexOf(declared), bytes.lastIndexOf(declared)]) bytes.writeUInt32LE(100, place);
  await expect(tableOf(bytes)).rejects.toThrow(/unpacks to more than the limit of 64 MB/);
});
