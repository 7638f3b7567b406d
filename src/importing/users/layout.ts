// Which rows of a table are its header and its users.
import { listWords } from "../../support/words.js";
import { bareName, findKeyColumn } from "./keys.js";

/** The header is looked for, and the delimiter chosen, in this many filled rows. */
export const SAMPLE_ROWS = 30;

const TOTAL = /^((grand )?totals?|summe|gesamt):?$/i;

/** What database shells print below a result: "(2 rows)" in any language, "2 rows in set", a timing. */
const FOOTER =
  /^(\(\d+ \p{L}[\p{L} ()]*\)|\d+ rows?( (in set|selected|affected|returned|\d+ columns?)\b.*)?|Time: [\d.,]+ ms.*|Completion time: .*)$/u;

export interface Row {
  number: number;
  cells: string[];
}

export const filledCount = ({ cells }: Row) => cells.filter(Boolean).length;
export const widthOf = ({ cells }: Row) => cells.findLastIndex(Boolean) + 1;

export const isFooter = (text: string) => FOOTER.test(text);

/** Leaves out a shell's footers, and rulings such as the one that `sqlcmd` puts below the header of its CSV. */
export function withoutDecoration(all: Row[]): { rows: Row[]; notes: string[] } {
  const isRuling = ({ cells }: Row) => cells.every((cell) => /^[-=+─]*$/.test(cell)) && /[-=─]{2}/.test(String(cells));
  const isDecoration = (row: Row) => isRuling(row) || (widthOf(row) === 1 && isFooter(row.cells[0] ?? ""));
  const skipped = all.filter(isDecoration).map(({ number }) => `row ${number}`);
  const note = `Rulings and footers are not users, and were skipped: ${listWords(skipped, "and", 3)}.`;
  return { rows: all.filter((row) => !isDecoration(row)), notes: skipped.length > 0 ? [note] : [] };
}

/** "email" is also an ordinary value, so past the first row it must stand above an address to be a header. */
function namesKey(row: Row, position: number, rows: Row[]): boolean {
  const column = findKeyColumn(row.cells);
  if (column < 0) return false;
  const isEmail = bareName(row.cells[column] ?? "") === "email";
  return position === 0 || !isEmail || rows.slice(position + 1).some(({ cells }) => cells[column]?.includes("@"));
}

/** The position of the header, below any title rows. */
export function findHeader(rows: Row[]): number {
  const sample = rows.slice(0, SAMPLE_ROWS);
  const widths = sample.map(widthOf).sort((a, b) => a - b);
  const usualWidth = widths[Math.floor(widths.length / 2)] ?? 0;
  const isFull = (row: Row) => filledCount(row) > usualWidth / 2;
  const guesses: (typeof namesKey)[] = [
    (row, position) => namesKey(row, position, sample) && widthOf(row) >= usualWidth,
    (row, position) => namesKey(row, position, sample) && filledCount(row) > 1,
    (row) => isFull(row) && widthOf(row) >= usualWidth,
  ];
  return guesses.map((guess) => sample.findIndex(guess)).find((position) => position >= 0) ?? 0;
}

/** Leaves out repeated headers, as in exports joined together, and a last row of totals. */
export function userRows(header: Row, below: Row[]): { rows: Row[]; notes: string[] } {
  const isHeader = ({ cells }: Row) =>
    filledCount(header) > 0 && header.cells.every((name, position) => name === (cells[position] ?? ""));
  const repeated = below.find(isHeader);
  const rows = below.filter((row) => !isHeader(row));
  const last = rows.at(-1)?.cells ?? [];
  const key = last[Math.max(0, findKeyColumn(header.cells))];
  // A company called Total has a key of its own.
  const totals = rows.length > 1 && TOTAL.test(key || (last.find(Boolean) ?? "")) ? rows.pop() : undefined;
  const notes = [
    repeated && `The header is repeated in row ${repeated.number}; such rows were skipped.`,
    totals && `Row ${totals.number} holds totals, not a user, and was skipped.`,
  ];
  return { rows, notes: notes.filter((note) => note !== undefined) };
}
