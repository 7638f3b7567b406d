import { CONTEXT_BYTES, exceedsBytes } from "../../engine/limits.js";
import { own, present } from "../../engine/records.js";
import type { Json } from "../../engine/types.js";
import { MOST_USERS } from "../../population/build.js";
import { decodeText } from "../decode.js";
import { FileError } from "../errors.js";
import type { Column, ColumnKind, Question, SettledColumn } from "./column.js";
import { readDelimited } from "./delimited.js";
import { lookalikeNotes, spellAsRules } from "./headers.js";
import type { InputUses } from "./inputs.js";
import { readJsonUsers } from "./json.js";
import { chooseKeyColumn, findKeyColumn, keyQuestion, readKeys } from "./keys.js";
import { settleColumn } from "./settle.js";
import { fileTooLarge, type Table, tooManyUsers, USERS_FILE_BYTES, userTooLarge } from "./table.js";

/** Stands for every column in `dateOrder` and `decimal`. */
export const ANY_COLUMN = "*";
const NOT_UTF8 = "The file is not UTF-8, so it was read as Windows-1252. If accents look wrong, save it as UTF-8.";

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
  questions: Question[];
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

/** The one reader of users files, for the pages and the command line. Throws a FileError. */
export function readUsersFile(bytes: Uint8Array, options: UsersOptions): UsersFile {
  if (bytes.length > USERS_FILE_BYTES) throw fileTooLarge();
  const { text, encoding } = decodeText(bytes);
  const table = readTable(text);
  const names = spellAsRules(table.columns, options.inputs);
  const keyPosition = chooseKeyColumn(names, options.key);
  const keyColumn = names[keyPosition];

  const settled = names.map((name, position): NamedColumn => {
    if (position === keyPosition) return { name, kind: "text", cells: readKeys(table, position, name), notes: [] };
    const column: Column = {
      name,
      placeOf: (row) => present(table.rows[row]).place,
      use: own(options.inputs, name),
      isCommaSeparated: table.format === "CSV",
      chosen: (topic) =>
        topic === "key" ? undefined : (own(options[topic] ?? {}, name) ?? options[topic]?.[ANY_COLUMN]),
    };
    return {
      name,
      ...settleColumn(
        table.rows.map((row) => row.cells[position] ?? null),
        column,
        table.isJson,
      ),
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
    ...(findKeyColumn(names) < 0 ? [keyQuestion(names, keyColumn)] : []),
    ...settled.flatMap(({ question }) => question ?? []),
  ];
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
      ...lookalikeNotes(names),
      ...settled.flatMap(({ notes }) => notes),
    ],
    questions,
  };
}
