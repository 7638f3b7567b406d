import { CONTEXT_BYTES, exceedsBytes } from "../../engine/limits.js";
import { own, present } from "../../engine/records.js";
import type { Json } from "../../engine/types.js";
import type { Column, ColumnKind, Question, SettledColumn } from "./column.js";
import { lookalikeNotes, spellAsRules } from "./headers.js";
import type { InputUses } from "./inputs.js";
import { chooseKeyColumn, findKeyColumn, keyQuestion, readKeys } from "./keys.js";
import { readTable, type TableOptions } from "./read-table.js";
import { settleColumn } from "./settle.js";
import { userTooLarge } from "./table.js";

/** Stands for every column in `dateOrder` and `decimal`. */
export const ANY_COLUMN = "*";

export interface UsersOptions extends TableOptions {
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
export async function readUsersFile(bytes: Uint8Array, options: UsersOptions): Promise<UsersFile> {
  const table = await readTable(bytes, options);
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
      chosen: (topic) => own(options[topic] ?? {}, name) ?? options[topic]?.[ANY_COLUMN],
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
    ...table.questions,
    ...(findKeyColumn(names) < 0 ? [keyQuestion(names, keyColumn)] : []),
    ...settled.flatMap(({ question }) => question ?? []),
  ];
  return {
    format: table.format,
    encoding: table.encoding,
    headers: names,
    keyColumn,
    columns: columns.map(({ name, kind }) => ({ name, kind })),
    rows,
    notes: [...table.notes, ...lookalikeNotes(names), ...settled.flatMap(({ notes }) => notes)],
    questions,
  };
}
