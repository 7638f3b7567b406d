import { conditionsOf } from "../../engine/conditions.js";
import { CONTEXT_BYTES, exceedsBytes } from "../../engine/limits.js";
import { isScalar, own, present } from "../../engine/records.js";
import type { Config, Json } from "../../engine/types.js";
import { listWords, quote } from "../../engine/words.js";
import { MOST_USERS } from "../../population/build.js";
import { decodeText } from "../decode.js";
import { FileError } from "../errors.js";
import { type ColumnKind, type Question, type SettledColumn, settleColumn } from "./columns.js";
import { readDelimited } from "./delimited.js";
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
const LONGEST_KEY = 500;
const LONGEST_HEADER = 200;

export interface UsersOptions {
  /** The inputs that the rules read, and whether any rule reads one as a version. */
  inputs: Record<string, { isVersion: boolean }>;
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

export function inputsUsedBy(config: Config): UsersOptions["inputs"] {
  const inputs = new Map<string, { isVersion: boolean }>();
  const add = (name: string, isVersion = false) =>
    inputs.set(name, { isVersion: isVersion || !!inputs.get(name)?.isVersion });
  for (const targeting of Object.values(config.features).flatMap((feature) => Object.values(feature.targeting))) {
    for (const { input, operator } of targeting.rules.flatMap(conditionsOf)) add(input, operator.startsWith("Version"));
    for (const { resolution } of [targeting, ...targeting.rules]) {
      if (resolution.type === "distribution" && resolution.by !== undefined) add(resolution.by);
    }
  }
  return Object.fromEntries(inputs);
}

function spellAsRules(headers: string[], inputs: UsersOptions["inputs"]): string[] {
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

function kindOfJson(cells: Json[]): ColumnKind {
  const sample = cells.find((cell) => cell !== null);
  if (Array.isArray(sample)) return "list";
  return typeof sample === "number" ? "number" : typeof sample === "boolean" ? "boolean" : "text";
}

/** The one reader of users files, for the pages and the command line. Throws a FileError. */
export function readUsersFile(bytes: Uint8Array, options: UsersOptions): UsersFile {
  if (bytes.length > USERS_FILE_BYTES) throw fileTooLarge();
  const { text, encoding } = decodeText(bytes);
  const isJson = /^\s*(\{|\[\s*(\{|\]|$|"[^\n]*"\s*[,\]]|\d+\s*,))/.test(text);
  const table: Table = isJson ? readJsonUsers(text) : readDelimited(text);
  if (table.rows.length > MOST_USERS) throw tooManyUsers();
  if (table.rows.length === 0)
    throw new FileError("There are no users here. Give a header row, then one row per user.");

  const names = spellAsRules(table.columns, options.inputs);
  const keyPosition = chooseKeyColumn(names, options.key);
  const keyColumn = names[keyPosition];
  const keys = keyColumn === undefined ? undefined : readKeys(table, keyPosition, keyColumn);
  const chosen = (topic: Question["topic"], column: string) =>
    topic === "key" ? keyColumn : (own(options[topic] ?? {}, column) ?? options[topic]?.[ANY_COLUMN]);

  const settled = names.map((name, position): SettledColumn & { name: string } => {
    if (keys && position === keyPosition) return { name, kind: "text", cells: keys };
    const cells = table.rows.map((row) => row.cells[position] ?? null);
    const ownName = keys && name === "key" ? "key (original)" : name;
    if (isJson) return { name: ownName, kind: kindOfJson(cells), cells };
    const column = settleColumn({
      name,
      cells: cells as (string | null)[],
      placeOf: (row) => present(table.rows[row]).place,
      holdsVersions: own(options.inputs, name)?.isVersion || /version/i.test(name),
      isCommaSeparated: table.format === "CSV",
      chosen: (topic) => chosen(topic, name),
    });
    return { ...column, name: ownName };
  });
  const isKeyItself = ({ name }: { name: string }) =>
    name === keyColumn && name.toLowerCase() === "key" && !(name !== "key" && own(options.inputs, name));
  const columns = keys
    ? [{ name: "key", kind: "text" as const, cells: keys }, ...settled.filter((column) => !isKeyItself(column))]
    : settled;
  const rows = table.rows.map(({ place }, row) => {
    const cells = columns.map((column) => column.cells[row] ?? null);
    if (exceedsBytes(JSON.stringify(cells), CONTEXT_BYTES)) throw userTooLarge(place);
    return cells;
  });

  const questions = settled.flatMap(({ question }) => question ?? []);
  if (findKeyColumn(names) < 0) {
    const message = `No column is called key, targetingKey, id, user id or email, so it is not clear which one identifies a user.`;
    questions.unshift({
      topic: "key",
      column: "",
      message,
      options: names.map((name) => ({ value: name, label: name })),
    });
  }
  const answerTo = ({ topic, column, options }: Question) =>
    options.find(({ value }) => value === chosen(topic, column))?.value;
  const encodingNote =
    encoding === "Windows-1252" &&
    "The file is not UTF-8, so it was read as Windows-1252. If accents look wrong, save it as UTF-8.";
  return {
    format: table.format,
    encoding,
    headers: names,
    keyColumn,
    columns: columns.map(({ name, kind }) => ({ name, kind })),
    rows,
    notes: [encodingNote, ...table.notes, ...settled.map(({ note }) => note)].filter((note): note is string => !!note),
    questions: questions.map((question) => ({ ...question, answer: answerTo(question) })),
  };
}
