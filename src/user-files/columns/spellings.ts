// Dates and numbers each have two readings. A column's cells together say which one it uses, or else the reader must.

import { FileError } from "../../encoding/errors.js";
import type { Scalar } from "../../support/json.js";
import { quote } from "../../support/words.js";
import { hasShortYear, readSpelledDate } from "../cells/dates.js";
import { readSpelledNumber } from "../cells/numbers.js";
import type { ColumnKind, Question, SpellingTopic } from "../choices.js";
import { type Column, isFilled, mapDistinct, type SettledColumn, type TextCell } from "./column.js";

interface Reading {
  value: string;
  label: string;
  read(cell: string): Scalar | undefined;
}

interface Spelling {
  kind: ColumnKind;
  topic: SpellingTopic;
  readings: [Reading, Reading];
  /** Whether the first reading is the established one for a cell like this. */
  isUsual(example: string, column: Column): boolean;
}

export const DATES: Spelling = {
  kind: "date",
  topic: "dateOrder",
  readings: [
    { value: "dmy", label: "day first", read: (cell) => readSpelledDate(cell, "dmy") },
    { value: "mdy", label: "month first", read: (cell) => readSpelledDate(cell, "mdy") },
  ],
  isUsual: (example) => /^\d+\./.test(example),
};

export const NUMBERS: Spelling = {
  kind: "number",
  topic: "decimal",
  readings: [
    { value: "point", label: "decimal point", read: (cell) => readSpelledNumber(cell, "point") },
    { value: "comma", label: "decimal comma", read: (cell) => readSpelledNumber(cell, "comma") },
  ],
  isUsual: (example, column) => column.isCommaSeparated && example.includes("."),
};

/** Whether over half of the cells go by before one that can be read. In a column of words, this saves reading the rest. */
function startsWithOtherText([first, second]: Spelling["readings"], cells: TextCell[]): boolean {
  let others = 0;
  for (const cell of cells) {
    if (!isFilled(cell)) continue;
    if (/\d/.test(cell) && (first.read(cell) ?? second.read(cell)) !== undefined) return false;
    if (++others * 2 > cells.length) return true;
  }
  return others > 0;
}

/** Undefined when most of the cells are not of this kind, unless the reader has said that they are. */
export function settleSpelling(spelling: Spelling, cells: TextCell[], column: Column): SettledColumn | undefined {
  const { kind, topic, readings } = spelling;
  if (!column.type && startsWithOtherText(readings, cells)) return undefined;
  const readAll = ({ read }: Reading) => mapDistinct(cells, (cell) => (cell === null ? undefined : read(cell)));
  const [first, second] = [readAll(readings[0]), readAll(readings[1])];
  const isRead = (row: number) => first[row] !== undefined || second[row] !== undefined;
  const lead = cells.reduce((sum, cell, row) => sum + (isRead(row) ? 1 : isFilled(cell) ? -1 : 0), 0);
  if (!column.type && lead < 0) return undefined;

  const name = `Column ${quote(column.name)}`;
  const cite = (row: number) => `${quote(cells[row] ?? "")} in ${column.placeOf(row)}`;
  const settle = (values: typeof first, notedRow: number, question?: Question): SettledColumn => ({
    kind,
    cells: cells.map((cell, row) => values[row] ?? cell),
    notes: notedRow < 0 ? [] : [`${name}: ${cite(notedRow)} was read as ${values[notedRow]}.`],
    ...(question && { question }),
  });

  const onlyFirst = cells.findIndex((_, row) => isRead(row) && second[row] === undefined);
  const onlySecond = cells.findIndex((_, row) => isRead(row) && first[row] === undefined);
  if (onlyFirst >= 0 && onlySecond >= 0) {
    const clash = `${cite(onlyFirst)} (${readings[0].label}) and ${cite(onlySecond)} (${readings[1].label})`;
    throw new FileError(`${name} mixes two spellings: ${clash}. Write them all one way.`);
  }
  const doubtful = onlyFirst >= 0 || onlySecond >= 0 ? -1 : cells.findIndex((_, row) => first[row] !== second[row]);
  // 25-03-14 could also have its year first, so the reading taken is shown.
  const shortYear = kind === "date" ? cells.findIndex((cell, row) => isRead(row) && hasShortYear(cell ?? "")) : -1;
  if (doubtful < 0) return settle(onlySecond >= 0 ? second : first, shortYear);

  const chosen = readings.find(({ value }) => value === column.chosen(topic));
  const taken = chosen ?? (spelling.isUsual(cells[doubtful] ?? "", column) ? readings[0] : undefined);
  const meanings = [first[doubtful], second[doubtful]];
  const question = {
    topic,
    column: column.name,
    message: `${name} is ambiguous: ${cite(doubtful)} could be ${meanings.join(" or ")}.`,
    options: readings.map(({ value, label }, position) => ({ value, label: `${meanings[position]} (${label})` })),
    answer: taken?.value,
  };
  if (!taken) return { kind: "text", cells, notes: [], question };
  return settle(taken === readings[0] ? first : second, chosen ? -1 : doubtful, question);
}
