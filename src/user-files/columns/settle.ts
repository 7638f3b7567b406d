// Settles what the cells of one column mean, from all of them together.

import { readInstant, readNumber, readVersion } from "../../engine/values.js";
import type { Json, Scalar } from "../../support/json.js";
import { isScalar, own } from "../../support/records.js";
import { plural, quote } from "../../support/words.js";
import { readBooleanWord } from "../cells/booleans.js";
import { readJsonList } from "../cells/lists.js";
import type { ColumnKind } from "../choices.js";
import { keepsSpelling } from "../inputs.js";
import { type Column, isFilled, mapDistinct, type SettledColumn, type TextCell } from "./column.js";
import { rewriteBooleans, rewriteLists, rewriteMachineDates } from "./known-kind.js";
import { DATES, NUMBERS, settleSpelling } from "./spellings.js";

/** Leading zeros, more digits than a number keeps, an IP address or a version. One of these makes the column text. */
const CODE = /^(0\d+|\d{16,}|\d{1,3}(\.\d{1,3}){3}|\d+\.\d\d?\.\d\d?(-.*)?)$/;

function settleUniform(
  kind: ColumnKind,
  cells: TextCell[],
  read: (cell: string) => Json | undefined,
): SettledColumn | undefined {
  const readCell = (cell: TextCell) => (isFilled(cell) ? read(cell) : cell);
  // Most columns are ruled out by their first value.
  if (readCell(cells.find(isFilled) ?? null) === undefined) return undefined;
  const values = mapDistinct(cells, readCell);
  return values.every((value) => value !== undefined) ? { kind, cells: values, notes: [] } : undefined;
}

/** 2.10 may be a version that a rule has yet to be written for. Kept as text, it still compares as a number. */
function mayBeVersions(cells: TextCell[]): boolean {
  return (
    cells.every((cell) => /^\d+(\.\d\d?)?$/.test(cell ?? "") || !isFilled(cell)) &&
    cells.some((cell) => /\.[1-9]0$/.test(cell ?? ""))
  );
}

function settleText(cells: TextCell[], column: Column): SettledColumn {
  const asWritten: SettledColumn = { kind: "text", cells, notes: [] };
  if (!cells.some(isFilled)) return asWritten;
  const typed = settleUniform("boolean", cells, readBooleanWord) ?? settleUniform("list", cells, readJsonList);
  const use = column.use ?? (/(?<!con)version/i.test(column.name) ? "version" : undefined);
  if (typed || keepsSpelling(use)) return typed ?? asWritten;
  const dates = settleSpelling(DATES, cells, column);
  if (dates) return dates;
  const isCodes = use !== "number" && (cells.some((cell) => CODE.test(cell ?? "")) || mayBeVersions(cells));
  return (isCodes ? undefined : settleSpelling(NUMBERS, cells, column)) ?? asWritten;
}

function kindOf(value: Json | undefined): ColumnKind {
  if (Array.isArray(value)) return "list";
  return typeof value === "number" ? "number" : typeof value === "boolean" ? "boolean" : "text";
}

/** JSON has types of its own, which stand. Only dates and numbers that no operator could read as written are settled. */
function settleJson(cells: Json[], column: Column): SettledColumn {
  const losesZeros =
    column.use === "version" && cells.some((cell) => typeof cell === "number" && !Number.isInteger(cell));
  const notes = losesZeros
    ? [`Column ${quote(column.name)} has versions written as numbers, so 2.10 is 2.1. Put them in quotes.`]
    : [];
  const asWritten = { kind: kindOf(cells.find((cell) => cell !== null)), cells, notes };
  if (!cells.every((cell) => cell === null || typeof cell === "string")) return asWritten;
  const texts = cells.map((cell) => cell?.trim() || null);
  if (texts.every((text) => text === null || readNumber(text) !== undefined)) return asWritten;
  const settled = settleText(texts, column);
  return settled.question || settled.kind === "date" || settled.kind === "number" ? settled : asWritten;
}

const READERS: Record<string, (value: Scalar) => unknown> = {
  number: readNumber,
  date: readInstant,
  version: readVersion,
};

/** Cells that are not what the rules, or the rest of the column, take them for. */
function unreadableNote({ kind, cells, question }: SettledColumn, { name, use, type, placeOf }: Column): string[] {
  const wanted = type ?? (use !== undefined && (use === "boolean" || own(READERS, use)) ? use : kind);
  if (wanted === "text" || (question && !question.answer)) return [];
  const fits = (cell: Json) =>
    own(READERS, wanted) ? !isScalar(cell) || READERS[wanted]?.(cell) !== undefined : kindOf(cell) === wanted;
  const unreadable = mapDistinct(cells, (cell) => cell !== null && !fits(cell));
  const first = unreadable.indexOf(true);
  if (first < 0) return [];
  const example = `${quote(String(cells[first]))} in ${placeOf(first)}`;
  return [
    `Column ${quote(name)} has ${plural(unreadable.filter(Boolean).length, "cell")} that cannot be read as a ${wanted}, such as ${example}.`,
  ];
}

/** 007 and +7 are codes, until the reader says that the column holds numbers. */
function withoutPadding(cell: TextCell): TextCell {
  const bare = cell?.replace(/^(?:\+|(-))?0*(?=\d)/, "$1") ?? "";
  return NUMBERS.readings.some(({ read }) => read(bare) !== undefined) ? bare : cell;
}

const asText = (cell: Json): TextCell => (cell === null || typeof cell === "string" ? cell : JSON.stringify(cell));

/** A column that the reader has called text, numbers or dates. JSON's own numbers have no spelling to settle. */
function settleAsChosen(cells: Json[], column: Column): SettledColumn {
  const isNumbers = column.type === "number";
  const isSettled = (cell: Json | undefined) => isNumbers && typeof cell === "number";
  const texts = cells.map((cell) => (isSettled(cell) ? null : asText(cell)));
  const spelled =
    column.type === "text"
      ? undefined
      : settleSpelling(isNumbers ? NUMBERS : DATES, isNumbers ? texts.map(withoutPadding) : texts, column);
  if (!spelled) return { kind: "text", cells: texts, notes: [] };
  return { ...spelled, cells: cells.map((cell, row) => (isSettled(cell) ? cell : (spelled.cells[row] ?? null))) };
}

function settleKind(cells: Json[], column: Column, isJson: boolean): SettledColumn {
  const booleans = rewriteBooleans(cells, column);
  if (booleans) return { kind: "boolean", ...booleans };
  const lists = rewriteLists(cells, column, isJson);
  if (lists) return { kind: "list", ...lists };
  const dated = (column.type ?? column.use) === "date" ? rewriteMachineDates(cells, column) : { cells, notes: [] };
  const inferred = () => (isJson ? settleJson(dated.cells, column) : settleText(dated.cells as TextCell[], column));
  const settled = column.type ? settleAsChosen(dated.cells, column) : inferred();
  return { ...settled, notes: [...dated.notes, ...settled.notes] };
}

export function settleColumn(cells: Json[], column: Column, isJson: boolean): SettledColumn {
  const settled = settleKind(cells, column, isJson);
  return { ...settled, notes: [...settled.notes, ...unreadableNote(settled, column)] };
}
