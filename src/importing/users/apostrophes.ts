// Exports put ' before text so that a spreadsheet will not run or retype it. It is no part of the value.
import type { Json } from "../../support/json.js";
import { listWords, quote } from "../../support/words.js";
import { unprotectText } from "../csv-export.js";
import type { Table } from "./table.js";

/** 't Hooft, 's-Hertogenbosch, 'til, '90s, and text in single quotes. */
const REAL_APOSTROPHE = /^'(?:[tsnk][ -]|(?:tis|twas|til|em|cause)\b|\d\ds?$|.*'$)/is;

export const looksProtected = (text: string) => text.startsWith("'") && !REAL_APOSTROPHE.test(text);

/** How many different cells look protected, in a column where every cell starts with an apostrophe. */
function evidenceIn(cells: Json[]): number {
  const filled = cells.filter((cell) => typeof cell === "string");
  return filled.every((cell) => cell.startsWith("'")) ? new Set(filled.filter(looksProtected)).size : 0;
}

/** The table without protective apostrophes, except in the columns that `isKept` by position. */
export function withoutProtection(table: Table, isKept: (position: number) => boolean): Table {
  if (table.isJson) return table;
  const evidence = table.columns.map((_, position) =>
    evidenceIn(table.rows.map(({ cells }) => cells[position] ?? null)),
  );
  // One cell could be a name such as 'Ofa.
  const marksAllText = evidence.reduce((sum, count) => sum + count, 0) > 1;
  const changed = new Set<number>();
  const unprotect = (cell: Json, position: number) => {
    if (typeof cell !== "string" || !cell.includes("'") || isKept(position)) return cell;
    const text = marksAllText && evidence[position] ? cell.slice(1) : unprotectText(cell);
    if (text !== cell) changed.add(position);
    return text || null;
  };
  const rows = table.rows.map(({ place, cells }) => ({ place, cells: cells.map(unprotect) }));
  if (changed.size === 0) return table;
  const names = table.columns.filter((_, position) => changed.has(position)).map(quote);
  const note = `The ' that exports put before text was dropped in ${listWords(names, "and", 8)}.`;
  return { ...table, rows, notes: [...table.notes, note] };
}
