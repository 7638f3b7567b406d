// Settles what the text cells of one column mean, from all of its cells together.
import { isScalar, own } from "../../engine/records.js";
import type { Json, Scalar } from "../../engine/types.js";
import { readNumber } from "../../engine/values.js";
import { plural, quote } from "../../engine/words.js";
import { FileError } from "../errors.js";
import { readSerialDate, readSpelledDate } from "./dates.js";
import { readSpelledNumber } from "./numbers.js";

export type ColumnKind = "text" | "number" | "boolean" | "date" | "list";

/** What the reader must decide about a column. */
export interface Question {
  topic: "key" | "dateOrder" | "decimal";
  column: string;
  message: string;
  options: { value: string; label: string }[];
}

export type InputUse = "version" | "date" | "other";

export interface TextColumn {
  name: string;
  cells: (string | null)[];
  placeOf(row: number): string;
  /** How the rules read it. Versions look like numbers and dates, but 2.10 is not 2.1. */
  use: InputUse;
  /** Where commas separate the cells, a point is the usual decimal mark. */
  isCommaSeparated: boolean;
  chosen(topic: Question["topic"]): string | undefined;
}

export interface SettledColumn {
  kind: ColumnKind;
  cells: Json[];
  note?: string;
  question?: Question;
}

interface Reading {
  value: string;
  label: string;
  read(cell: string): Scalar | undefined;
}

/** Two ways to read the same spelling. `isUsual` tells when the first is the established one for this column. */
interface Spelling {
  kind: ColumnKind;
  topic: Question["topic"];
  readings: [Reading, Reading];
  isUsual(example: string, column: TextColumn): boolean;
}

const DATES: Spelling = {
  kind: "date",
  topic: "dateOrder",
  readings: [
    { value: "dmy", label: "day first", read: (cell) => readSpelledDate(cell, "dmy") },
    { value: "mdy", label: "month first", read: (cell) => readSpelledDate(cell, "mdy") },
  ],
  isUsual: (example) => /^\d+\./.test(example),
};

const NUMBERS: Spelling = {
  kind: "number",
  topic: "decimal",
  readings: [
    { value: "point", label: "decimal point", read: (cell) => readSpelledNumber(cell, "point") },
    { value: "comma", label: "decimal comma", read: (cell) => readSpelledNumber(cell, "comma") },
  ],
  isUsual: (example, column) => column.isCommaSeparated && example.includes("."),
};

/** As spreadsheets write them in English, German, French and Spanish. */
const BOOLEANS = {
  true: true,
  false: false,
  wahr: true,
  falsch: false,
  vrai: true,
  faux: false,
  verdadero: true,
  falso: false,
};

function readList(cell: string): Scalar[] | undefined {
  if (!cell.startsWith("[") || !cell.endsWith("]")) return undefined;
  try {
    const list: unknown[] = JSON.parse(cell);
    return list.every(isScalar) ? list : undefined;
  } catch {
    return undefined;
  }
}

function settleUniform(kind: ColumnKind, { cells }: TextColumn, read: (cell: string) => Json | undefined) {
  const values: Json[] = [];
  for (const cell of cells) {
    const value = cell === null ? null : read(cell);
    if (value === undefined) return undefined;
    values.push(value);
  }
  return { kind, cells: values };
}

function settleSpelling({ kind, topic, readings, isUsual }: Spelling, column: TextColumn): SettledColumn | undefined {
  const { name, cells } = column;
  const readAll = ({ read }: Reading) => cells.map((cell) => (cell === null ? undefined : read(cell)));
  const [first, second] = [readAll(readings[0]), readAll(readings[1])];
  const isRead = (row: number) => first[row] !== undefined || second[row] !== undefined;
  const filled = cells.filter((cell) => cell !== null).length;
  const unread = cells.filter((cell, row) => cell !== null && !isRead(row)).length;
  if (unread * 2 > filled) return undefined;

  const onlyFirst = cells.findIndex((_, row) => isRead(row) && second[row] === undefined);
  const onlySecond = cells.findIndex((_, row) => isRead(row) && first[row] === undefined);
  const cite = (row: number) => `${quote(cells[row] ?? "")} in ${column.placeOf(row)}`;
  if (onlyFirst >= 0 && onlySecond >= 0) {
    const clash = `${cite(onlyFirst)} (${readings[0].label}) and ${cite(onlySecond)} (${readings[1].label})`;
    throw new FileError(`Column ${quote(name)} mixes two spellings: ${clash}. Write them all one way.`);
  }
  const notes =
    unread > 0 ? [`Column ${quote(name)} has ${plural(unread, "cell")} kept as text, not being a ${kind}.`] : [];
  let useSecond = onlySecond >= 0;
  const doubtful = onlyFirst >= 0 || useSecond ? -1 : cells.findIndex((_, row) => first[row] !== second[row]);
  let question: Question | undefined;
  if (doubtful >= 0) {
    const chosen = readings.findIndex(({ value }) => value === column.chosen(topic));
    const meanings = [first[doubtful], second[doubtful]];
    useSecond = chosen === 1;
    if (chosen < 0 && isUsual(cells[doubtful] ?? "", column)) {
      notes.push(
        `Column ${quote(name)} was read ${kind === "date" ? "" : "with a "}${readings[0].label}: ${cite(doubtful)} is ${meanings[0]}.`,
      );
    } else {
      question = {
        topic,
        column: name,
        message: `Column ${quote(name)} is ambiguous: ${cite(doubtful)} could be ${meanings.join(" or ")}.`,
        options: readings.map(({ value, label }, position) => ({ value, label: `${meanings[position]} (${label})` })),
      };
    }
  }
  // Until the reader has chosen, the cells stay as they were written.
  if (question && column.chosen(topic) === undefined) return { kind: "text", cells, question };
  const values = useSecond ? second : first;
  return { kind, cells: cells.map((cell, row) => values[row] ?? cell), note: notes.join(" "), question };
}

/** 2.9 beside 2.10: no spreadsheet writes numbers so. As text they still compare as numbers. */
function looksLikeVersions(cells: string[]): boolean {
  if (!cells.every((cell) => /^v?\d+(\.\d+)*(-[a-z].*)?$/i.test(cell))) return false;
  const tails = cells.flatMap((cell) => /^\d+\.(\d+)$/.exec(cell)?.[1] ?? []);
  const hasMixedTails = tails.some((tail) => tail.length === 1) && tails.some((tail) => /^[1-9]0$/.test(tail));
  return hasMixedTails || cells.some((cell) => /^\d+\.\d\d?\.\d\d?(-|$)/.test(cell));
}

/** A date cell that has lost its format shows its day number. Only the rules can tell that from an amount. */
function settleSerialDates(column: TextColumn): SettledColumn | undefined {
  const settled = column.use === "date" ? settleUniform("date", column, readSerialDate) : undefined;
  return (
    settled && {
      ...settled,
      note: `Column ${quote(column.name)} holds spreadsheet day numbers, which were read as dates.`,
    }
  );
}

export function settleColumn(column: TextColumn): SettledColumn {
  const text: SettledColumn = { kind: "text", cells: column.cells };
  const filled = column.cells.filter((cell) => cell !== null);
  if (column.use === "version" || filled.length === 0) return text;
  // One 007 makes the whole column a code.
  const holdsCodes = filled.some((cell) => /^(0\d+|\d{16,})$/.test(cell));
  return (
    settleUniform("boolean", column, (cell) => own(BOOLEANS, cell.toLowerCase())) ??
    settleUniform("list", column, readList) ??
    settleSpelling(DATES, column) ??
    settleSerialDates(column) ??
    (holdsCodes || looksLikeVersions(filled) ? undefined : settleSpelling(NUMBERS, column)) ??
    text
  );
}

function kindOf(value: Json | undefined): ColumnKind {
  if (Array.isArray(value)) return "list";
  return typeof value === "number" ? "number" : typeof value === "boolean" ? "boolean" : "text";
}

/** JSON has types of its own, which stand. Only dates and numbers that no operator could read as written are settled. */
export function settleJsonColumn(cells: Json[], column: Omit<TextColumn, "cells">): SettledColumn {
  const asWritten = { kind: kindOf(cells.find((cell) => cell !== null)), cells };
  if (!cells.every((cell) => cell === null || typeof cell === "string")) return asWritten;
  const texts = cells.map((cell) => cell?.trim() || null);
  if (texts.every((text) => text === null || readNumber(text) !== undefined)) return asWritten;
  const settled = settleColumn({ ...column, cells: texts });
  return settled.question || settled.kind === "date" || settled.kind === "number" ? settled : asWritten;
}
