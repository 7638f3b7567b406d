import { zipSync } from "fflate";

const RELATION = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

export const zip = (parts) =>
  zipSync(Object.fromEntries(Object.entries(parts).map(([name, content]) => [name, Buffer.from(content)])));

/** Text is text. An object is a stored value `v`, or any `xml`, with its type `t`, style `s` and address `at`. */
function cellXml(cell, address) {
  if (typeof cell === "string") return `<c r="${address}" t="inlineStr"><is><t>${cell}</t></is></c>`;
  return `<c r="${cell.at ?? address}" t="${cell.t ?? "n"}" s="${cell.s ?? 0}">${cell.xml ?? `<v>${cell.v}</v>`}</c>`;
}

const rowXml = (cells, row) =>
  `<row>${cells.map((cell, n) => cellXml(cell, `${"ABCDEF"[n]}${row + 1}`)).join("")}</row>`;
const link = (id, kind, target) => `<Relationship Id="${id}" Type="${RELATION}/${kind}" Target="${target}"/>`;

/** A sheet is rows of cells, or their XML. Style 1 is a date, and style 2 has the number format `format`. */
export function workbookParts(sheets, { format = "0", settings = "" } = {}) {
  const each = (xml) => Object.keys(sheets).map(xml).join("");
  return {
    "_rels/.rels": `<Relationships>${link("w", "officeDocument", "xl/workbook.xml")}</Relationships>`,
    "xl/workbook.xml": `<workbook xmlns:r="${RELATION}">${settings}<sheets>${each((name, n) => `<sheet name="${name}" sheetId="${n + 1}" r:id="r${n}"/>`)}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${link("s", "styles", "styles.xml")}${each((_, n) => link(`r${n}`, "worksheet", `worksheets/${n}.xml`))}</Relationships>`,
    "xl/styles.xml": `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="${format}"/></numFmts><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="164"/></cellXfs></styleSheet>`,
    ...Object.fromEntries(
      Object.values(sheets).map((rows, n) => [
        `xl/worksheets/${n}.xml`,
        `<worksheet><sheetData>${typeof rows === "string" ? rows : rows.map(rowXml).join("")}</sheetData></worksheet>`,
      ]),
    ),
  };
}

export const workbook = (sheets, options) => zip(workbookParts(sheets, options));
