import { CONTEXT_BYTES, exceedsBytes } from "../../engine/limits.js";
import { isScalar, own, present } from "../../engine/records.js";
import type { Json } from "../../engine/types.js";
import { listWords, quote } from "../../engine/words.js";
import { MOST_USERS } from "../../population/build.js";
import { decodeText } from "../decode.js";
import { FileError } from "../errors.js";
import {
  type ColumnKind,
  type Question,
  type SettledColumn,
  settleColumn,
  settleJsonColumn,
  type TextColumn,
} from "./columns.js";
import { readDelimited } from "./delimited.js";
import type { InputUses } from "./inputs.js";
import { readJsonUsers } from "./json.js";
import {
  bareName,
  fileTooLarge,
  findKeyColumn,
  type Table,
  tooManyUsers,
  USERS_FILE_BYTES,
  userTooLarge,
} from "./table.js";

/** Stands for every column in `dateOrder` and `decimal`. */
export const ANY_COLUMN = "*";
const NOT_UTF8 = "The file is not UTF-8, so it was read as Windows-1252. If accents look wrong, save it as UTF-8.";
const LONGEST_KEY = 500;
const LONGEST_HEADER = 200;

export interface UsersOptions {
  inputs: InputUses;
  key?: string | undefined;
  /** The reader's choices, by column. */
  dateOrder?: Record<string, string>;
  decimal?: Record<string, string>;
}

export interface UsersFile {
  format: string;
  encoding: string;
  /** The file's own column names, of which `keyColumn` is one. */
  headers: string[];
  keyColumn: string | undefined;
  /** With a key column, the first is always `key`. */
  columns: { name: string; kind: ColumnKind }[];
  rows: Json[][];
  notes: string[];
  /** Each choice this file calls for. The rows may be used only when all have an `answer`. */
  questions: (Question & { answer: string | undefined })[];
}

function spellAsRules(headers: string[], inputs: InputUses): string[] {
  const fold = (name: string) => name.normalize("NFC").toLowerCase();
  const spellings = new Map(Object.keys(inputs).map((input) => [fold(input), input]));
  const names = headers.map((header) => {
    const spelling = spellings.get(fold(header));
    return spelling === undefined || own(inputs, header) || headers.includes(spelling) ? header : spelling;
  });
  const repeated = names.find((name, position) => names.indexOf(name) !== position);
  if (repeated !== undefined)
    throw new FileError(`The header has two columns named ${quote(repeated)}. Rename or remove one.`);
  const long = names.find((name) => name.length > LONGEST_HEADER);
  if (long) throw new FileError(`The column name ${quote(long)} is over ${LONGEST_HEADER} characters. Shorten it.`);
  return names;
}

function chooseKeyColumn(names: string[], chosen: string | undefined): number {
  if (chosen === undefined) return findKeyColumn(names);
  const position = names.includes(chosen) ? names.indexOf(chosen) : names.map(bareName).indexOf(bareName(chosen));
  if (position >= 0) return position;
  throw new FileError(`There is no column ${quote(chosen)}. Choose ${listWords(names.map(quote), "or", 12)}.`);
}

function readKeys({ rows }: Table, position: number, column: string): string[] {
  const seen = new Map<string, string>();
  return rows.map(({ place, cells }) => {
    const cell = cells[position];
    const key = isScalar(cell) ? String(cell).toWellFormed() : "";
    const where = `${place} (column ${quote(column)})`;
    if (key.trim() === "") throw new FileError(`The key is missing in ${where}. Fill it in, or remove that user.`);
    if (key.length > LONGEST_KEY)
      throw new FileError(`The key in ${where} is over ${LONGEST_KEY} characters. Shorten it.`);
    if (seen.has(key)) {
      throw new FileError(
        `Duplicate key: ${quote(key)} is in ${seen.get(key)} and again in ${where}. Give each user their own key.`,
      );
    }
    seen.set(key, place);
    return key;
  });
}

function readTable(source: string): Table & { isJson: boolean } {
  const uncommented = source.replace(/^(?:[ \t]*(?:(?:#|\/\/).*)?\n){1,50}/, (lines) => lines.replace(/.+/g, ""));
  const isJson = /^\s*(\{|\[\s*(\{|\]|$|"[^"\n]*"\s*[,\]]|\d+\s*,))/.test(uncommented);
  const table: Table = isJson ? readJsonUsers(uncommented) : readDelimited(source);
  if (table.rows.length > MOST_USERS) throw tooManyUsers();
  if (table.rows.length === 0)
    throw new FileError("There are no users here. Give a header row, then one row per user.");
  return { ...table, isJson };
}

type NamedColumn = SettledColumn & { name: string };

/** Puts `key` first. The column it came from stays too, since rules may read it, unless it is just "Key". */
function withKeyColumn(columns: NamedColumn[], source: NamedColumn, inputs: InputUses): NamedColumn[] {
  const isJustKey = source.name === "key" || (source.name.toLowerCase() === "key" && !own(inputs, source.name));
  const others = columns
    .filter((column) => column !== source || !isJustKey)
    .map((column) => (column.name === "key" ? { ...column, name: "key (original)" } : column));
  return [{ ...source, name: "key" }, ...others];
}

function keyQuestion(names: string[]): Question {
  const message =
    "No column is called key, targetingKey, id, user id or email, so it is not clear which identifies a user.";
  return { topic: "key", column: "", message, options: names.map((name) => ({ value: name, label: name })) };
}

/** The one reader of users files, for the pages and the command line. Throws a FileError. */
export function readUsersFile(bytes: Uint8Array, options: UsersOptions): UsersFile {
  if (bytes.length > USERS_FILE_BYTES) throw fileTooLarge();
  const { text, encoding } = decodeText(bytes);
  const table = readTable(text);
  const names = spellAsRules(table.columns, options.inputs);
  const keyPosition = chooseKeyColumn(names, options.key);
  const keyColumn = names[keyPosition];
  const chosen = (topic: Question["topic"], column: string) =>
    topic === "key" ? keyColumn : (own(options[topic] ?? {}, column) ?? options[topic]?.[ANY_COLUMN]);

  const settled = names.map((name, position): NamedColumn => {
    if (position === keyPosition) return { name, kind: "text", cells: readKeys(table, position, name) };
    const cells = table.rows.map((row) => row.cells[position] ?? null);
    const column: Omit<TextColumn, "cells"> = {
      name,
      placeOf: (row) => present(table.rows[row]).place,
      use: /version/i.test(name) && !/conversion/i.test(name) ? "version" : (own(options.inputs, name) ?? "other"),
      isCommaSeparated: table.format === "CSV",
      chosen: (topic) => chosen(topic, name),
    };
    return {
      name,
      ...(table.isJson
        ? settleJsonColumn(cells, column)
        : settleColumn({ ...column, cells: cells as (string | null)[] })),
    };
  });
  const source = settled[keyPosition];
  const columns = source ? withKeyColumn(settled, source, options.inputs) : settled;
  const rows = table.rows.map(({ place }, row) => {
    const cells = columns.map((column) => column.cells[row] ?? null);
    if (exceedsBytes(JSON.stringify(cells), CONTEXT_BYTES)) throw userTooLarge(place);
    return cells;
  });

  const questions = [
    ...(findKeyColumn(names) < 0 ? [keyQuestion(names)] : []),
    ...settled.flatMap(({ question }) => question ?? []),
  ];
  const answerTo = ({ topic, column, options }: Question) =>
    options.find(({ value }) => value === chosen(topic, column))?.value;
  return {
    format: table.format,
    encoding,
    headers: names,
    keyColumn,
    columns: columns.map(({ name, kind }) => ({ name, kind })),
    rows,
    notes: [
      ...(encoding === "Windows-1252" ? [NOT_UTF8] : []),
      ...table.notes,
      ...settled.flatMap(({ note }) => note || []),
    ],
    questions: questions.map((question) => ({ ...question, answer: answerTo(question) })),
  };
}
