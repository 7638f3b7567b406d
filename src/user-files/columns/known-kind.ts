// Cells such as `t`, `1741946400` and `{a,b}`, whose meaning only the rules or the reader can tell.

import type { Json } from "../../support/json.js";
import { isScalar } from "../../support/records.js";
import { quote, shorten } from "../../support/words.js";
import { readAnyBoolean, readBooleanWord } from "../cells/booleans.js";
import { MACHINE_DATES } from "../cells/dates.js";
import { readAnyList, readBracketedList, readJsonList } from "../cells/lists.js";
import type { InputUse } from "../inputs.js";
import { type Column, isPlaceholder } from "./column.js";

type Read = (cell: string) => Json | undefined;

export interface Rewritten {
  cells: Json[];
  notes: string[];
}

/** The uses under which a list's items are what the rules compare. */
const READS_ITEMS: (InputUse | undefined)[] = ["version", "date", "number", "spelling", "other"];

const textOf = (cell: Json) => (isScalar(cell) ? String(cell).trim() : "");

/** Rewrites the cells that `read` knows, and notes the first one that is not `isPlain`. */
function rewrite(cells: Json[], column: Column, what: string, read: Read, isPlain?: Read): Rewritten {
  const values = cells.map((cell) => {
    const text = textOf(cell);
    return text === "" || isPlaceholder(text) ? undefined : read(text);
  });
  const row = cells.findIndex((cell, at) => values[at] !== undefined && isPlain?.(textOf(cell)) === undefined);
  const rewritten = cells.map((cell, at) => values[at] ?? cell);
  if (row < 0) return { cells: rewritten, notes: [] };
  const value = typeof values[row] === "string" ? values[row] : shorten(JSON.stringify(values[row]));
  const example = `${quote(textOf(cells[row] ?? null))} in ${column.placeOf(row)} was read as ${value}`;
  return { cells: rewritten, notes: [`Column ${quote(column.name)} holds ${what}: ${example}.`] };
}

function mostAre(cells: Json[], read: Read): boolean {
  let lead = 0;
  for (const [row, cell] of cells.entries()) {
    const text = textOf(cell);
    if (text !== "" && !isPlaceholder(text)) lead += read(text) === undefined ? -1 : 1;
    // The rest of the column can no longer change the answer.
    if (Math.abs(lead) >= cells.length - row) break;
  }
  return lead > 0;
}

export function rewriteMachineDates(cells: Json[], column: Column): Rewritten {
  let rewritten: Rewritten = { cells, notes: [] };
  for (const [what, read] of Object.entries(MACHINE_DATES)) {
    const next = rewrite(rewritten.cells, column, what, read);
    rewritten = { cells: next.cells, notes: [...rewritten.notes, ...next.notes] };
  }
  return rewritten;
}

/** Undefined unless the column is to be read as booleans. */
export function rewriteBooleans(cells: Json[], column: Column): Rewritten | undefined {
  const isBoolean = column.type
    ? column.type === "boolean"
    : column.use === "boolean" && mostAre(cells, readAnyBoolean);
  return isBoolean ? rewrite(cells, column, "booleans", readAnyBoolean, readBooleanWord) : undefined;
}

/** Undefined unless the column is to be read as lists. */
export function rewriteLists(cells: Json[], column: Column, isJson: boolean): Rewritten | undefined {
  if (column.type === "list") return rewrite(cells, column, "lists", readAnyList, readJsonList);
  const isLists = !column.type && READS_ITEMS.includes(column.use) && mostAre(cells, readBracketedList);
  return isLists ? rewrite(cells, column, "lists", readBracketedList, isJson ? undefined : readJsonList) : undefined;
}
