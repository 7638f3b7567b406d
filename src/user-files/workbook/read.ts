// Which sheet of a workbook holds the users.

import { FileError } from "../../encoding/errors.js";
import { listWords, plural, quote } from "../../support/words.js";
import type { Question } from "../choices.js";
import { findKeyColumn } from "../columns/keys.js";
import { type Row, SAMPLE_ROWS } from "../rows/layout.js";
import { keepRow, tableFromRows } from "../rows/scan.js";
import { type FoundTable, fileTooLarge, USERS_FILE_BYTES, WORKBOOK_FORMAT } from "../table.js";
import { readSheets, type Sheet } from "./xlsx.js";

const filledRows = ({ rows }: Sheet) => rows.filter((cells) => cells.some(Boolean));

/** A sheet with a key column or addresses, as opposed to a cover or a summary. */
function listsUsers(sheet: Sheet): boolean {
  const sample = filledRows(sheet).slice(0, SAMPLE_ROWS);
  const addresses = sample.filter((cells) => cells.some((cell) => /^[^\s@]+@\S+$/.test(cell)));
  return addresses.length > 1 || sample.slice(0, -1).some((cells) => findKeyColumn(cells) >= 0);
}

function chooseSheet(sheets: Sheet[], wanted: string | undefined): Sheet | undefined {
  if (wanted === undefined) {
    const plausible = sheets.length > 1 ? sheets.filter(listsUsers) : sheets;
    return plausible.length === 1 ? plausible[0] : undefined;
  }
  const sheet = sheets.find(({ name }) => name.toLowerCase() === wanted.toLowerCase());
  if (sheet) return sheet;
  const names = sheets.map(({ name }) => quote(name));
  throw new FileError(`There is no sheet ${quote(wanted)} with anything in it. Choose ${listWords(names, "or", 12)}.`);
}

function rowsOf(sheet: Sheet): Row[] {
  const rows: Row[] = [];
  let characters = 0;
  for (const [position, cells] of sheet.rows.entries()) {
    keepRow(rows, { number: position + 1, cells });
    // A workbook stores a text once, however many cells repeat it.
    characters += cells.reduce((sum, cell) => sum + cell.length, 0);
    if (characters > USERS_FILE_BYTES) throw fileTooLarge();
  }
  return rows;
}

/** `wanted` and `hasHeader` are the reader's choices, if they made them. */
export async function readWorkbook(
  bytes: Uint8Array,
  wanted: string | undefined,
  hasHeader: boolean | undefined,
): Promise<FoundTable<string>> {
  const sheets = (await readSheets(bytes)).filter((sheet) => filledRows(sheet).length > 0);
  const sheet = sheets.length > 0 ? chooseSheet(sheets, wanted) : undefined;
  const found = tableFromRows(WORKBOOK_FORMAT, sheet ? rowsOf(sheet) : [], hasHeader);
  if (sheets.length < 2) return found;
  const question: Question = {
    topic: "sheet",
    column: "",
    message: "The workbook has more than one sheet that could hold the users.",
    options: sheets.map((one) => ({
      value: one.name,
      label: `${one.name} (${plural(filledRows(one).length, "row")})`,
    })),
    answer: sheet?.name,
  };
  const notes = sheet ? [`The users were taken from the sheet ${quote(sheet.name)}; the others were skipped.`] : [];
  return { ...found, notes: [...notes, ...found.notes], questions: [question, ...found.questions] };
}
