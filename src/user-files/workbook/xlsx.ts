// An .xlsx file to its sheets, with each cell as the text that a CSV file would hold.
import { zipSync } from "fflate";
import readXlsxFile from "read-excel-file/universal";
import { FileError } from "../../encoding/errors.js";
import { unpackXml } from "./unpack.js";

export interface Sheet {
  name: string;
  rows: string[][];
}

/** The library fills in every cell up to a sheet's last row and column, however few of them the file holds. */
const MOST_CELLS = 5_000_000;
const ROW_OR_CELL = /<(?:\w+:)?(row|c)\s([^<>]*)>/g;
const ZIP_MARK = 0x50;
const SAVE_AS = "Save it as .xlsx or CSV.";

const damaged = () => new FileError("This workbook is damaged or cut short. Save it again, as .xlsx or CSV.");

function refuseOtherKinds(parts: Map<string, Buffer>): void {
  if (parts.has("xl/workbook.xml")) return;
  const has = (pattern: RegExp) => [...parts.keys()].some((name) => pattern.test(name));
  if (has(/^xl\/workbook\.bin$/)) throw new FileError(`This is a binary workbook (.xlsb). ${SAVE_AS}`);
  if (has(/^content\.xml$/)) throw new FileError(`This is an OpenDocument file (.ods). ${SAVE_AS}`);
  if (has(/\.iwa$/)) throw new FileError(`This is a Numbers file. ${SAVE_AS}`);
  if (has(/^word\//)) throw new FileError("This is a Word document. Copy its table and paste that.");
  if (parts.size === 0 || has(/^xl\//)) throw damaged();
  throw new FileError("This is a zip archive, not a workbook. Unpack it and give the file of users.");
}

function cellsSpannedBy(xml: string): number {
  let lastRow = 0;
  let lastFilledRow = 0;
  let width = 0;
  for (const [, tag, attributes = ""] of xml.matchAll(ROW_OR_CELL)) {
    const address = /(?:^|\s)r\s*=\s*["']([^"']*)/.exec(attributes)?.[1] ?? "";
    const [, letters, digits] = /^([A-Z]{0,3})(\d*)$/.exec(address) ?? [];
    if (letters === undefined) throw damaged();
    lastRow = Math.max(lastRow, Number(digits));
    if (tag === "row" || attributes.endsWith("/")) continue;
    const column = [...letters].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0);
    width = Math.max(width, column);
    lastFilledRow = lastRow;
  }
  return lastRow + lastFilledRow * width;
}

/** A spreadsheet shows 15 digits of a fraction. Long numbers stay as stored, so that a rounded key is noticed. */
function numberText(stored: string): string {
  const number = Number(stored);
  return /^-?\d+$/.test(stored) || !(Math.abs(number) < 1e15) ? stored : String(Number(number.toPrecision(15)));
}

function cellText(cell: unknown): string {
  if (!(cell instanceof Date)) return String(cell ?? "");
  // A workbook's times have no zone, and are stored as fractions of a day that miss the second slightly.
  const time: string | null = new Date(Math.round(cell.getTime() / 1000) * 1000).toJSON();
  return time?.replace(/(T00:00:00)?\.000Z$/, "").replace(/^1899-12-3\dT/, "") ?? "";
}

export async function readSheets(bytes: Uint8Array): Promise<Sheet[]> {
  if (bytes[0] !== ZIP_MARK) {
    throw new FileError(`This is an old Excel workbook (.xls), or one with a password. ${SAVE_AS}`);
  }
  try {
    const parts = unpackXml(bytes);
    refuseOtherKinds(parts);
    const cells = [...parts.values()].reduce((sum, part) => sum + cellsSpannedBy(part.toString("latin1")), 0);
    if (cells > MOST_CELLS) {
      throw new FileError("This workbook's sheets span too many rows and columns. Save the sheet of users as CSV.");
    }
    // The library is handed only what was measured, stored with no compression.
    const measured = zipSync(Object.fromEntries(parts), { level: 0 });
    const sheets = await readXlsxFile(measured.buffer as ArrayBuffer, { parseNumber: numberText });
    return sheets.map(({ sheet, data }) => ({ name: sheet, rows: data.map((row) => row.map(cellText)) }));
  } catch (error) {
    throw error instanceof FileError ? error : damaged();
  }
}
