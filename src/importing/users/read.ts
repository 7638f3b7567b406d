import { CONTEXT_BYTES, exceedsBytes } from "../../format/limits.js";
import type { Json } from "../../support/json.js";
import { assertDefined, own } from "../../support/records.js";
import { withoutProtection } from "./apostrophes.js";
import type { Choices } from "./choices.js";
import type { Column, ColumnKind, Question, SettledColumn } from "./column.js";
import { lookalikeNotes, renamed, spellAsRules } from "./headers.js";
import type { InputUses } from "./inputs.js";
import { keyText, settleKey } from "./keys.js";
import { readTable } from "./read-table.js";
import { settleColumn } from "./settle.js";
import { tableFromStored } from "./stored.js";
import { type Table, userTooLarge, WORKBOOK_FORMAT } from "./table.js";

/** Stands for every column in `dateOrder` and `decimal`. */
export const ANY_COLUMN = "*";

export interface UsersOptions extends Choices {
  inputs: InputUses;
  /** The bytes are users as the store keeps them, and not a reader's file. */
  isStored?: boolean | undefined;
}

export interface UsersFile {
  format: string;
  encoding: string;
  /** The file's column names in the rules' spelling, of which `keyColumn` is one. */
  headers: string[];
  /** For each of `headers`: its name as the file has it, its type, and its first filled cell. */
  sources: { header: string; kind: ColumnKind; example: Json }[];
  keyColumn: string | undefined;
  /** With a key column, the first is always `key`. */
  columns: { name: string; kind: ColumnKind }[];
  rows: Json[][];
  notes: string[];
  /** Each choice this file calls for. The rows may be used only when all have an `answer`. */
  questions: Question[];
}

type NamedColumn = SettledColumn & { name: string };

const cellsAt = ({ rows }: Table, position: number) => rows.map(({ cells }) => cells[position] ?? null);
const keysAt = (table: Table, position: number): SettledColumn => ({
  kind: "text",
  cells: cellsAt(table, position).map(keyText),
  notes: [],
});

/** Puts `key` first. The column it came from stays too, since rules may read it, unless it is just "Key". */
function withKeyColumn(columns: NamedColumn[], position: number, table: Table, inputs: InputUses): NamedColumn[] {
  const source = assertDefined(columns[position]);
  const isJustKey = source.name === "key" || (source.name.toLowerCase() === "key" && !own(inputs, source.name));
  let spareName = "key (original)";
  while (columns.some(({ name }) => name === spareName)) spareName += " (original)";
  const others = columns
    .filter((column) => column !== source || !isJustKey)
    .map((column) => (column.name === "key" ? { ...column, name: spareName } : column));
  return [{ ...keysAt(table, position), name: "key" }, ...others];
}

function settleTable(asWritten: Table, options: UsersOptions, hasObjectIds: boolean): UsersFile {
  const { inputs } = options;
  const headers = spellAsRules(asWritten, inputs);
  const settings = asWritten.columns.map((name) => options.columns?.find(({ header }) => header === name));
  const names = renamed(
    headers,
    settings.map((setting) => setting?.name),
  );
  const uses = names.map((name) => own(inputs, name));
  const table = withoutProtection(asWritten, (position) => uses[position] === "apostrophe");
  const key = settleKey(table, headers, options.key, hasObjectIds);

  const settled = names.map((name, position): NamedColumn => {
    const header = assertDefined(headers[position]);
    const type = settings[position]?.type;
    if (position === key.position && !type) return { name, ...keysAt(table, position) };
    const column: Column = {
      name,
      type,
      placeOf: (row) => assertDefined(table.rows[row]).place,
      use: uses[position],
      isCommaSeparated: ["CSV", WORKBOOK_FORMAT].includes(table.format),
      chosen: (topic) => own(options[topic] ?? {}, header) ?? options[topic]?.[ANY_COLUMN],
    };
    const { question, ...values } = settleColumn(cellsAt(table, position), column, table.isJson);
    // An answer belongs to the file's column, whatever input that becomes.
    return { name, ...values, ...(question && { question: { ...question, column: header } }) };
  });
  const columns = key.position < 0 ? settled : withKeyColumn(settled, key.position, table, inputs);
  const rows = table.rows.map(({ place }, row) => {
    const cells = columns.map((column) => column.cells[row] ?? null);
    if (exceedsBytes(JSON.stringify(cells), CONTEXT_BYTES)) throw userTooLarge(place);
    return cells;
  });

  return {
    format: table.format,
    encoding: table.encoding,
    headers,
    sources: table.columns.map((header, position) => ({
      header,
      kind: assertDefined(settled[position]).kind,
      example: table.rows.find(({ cells }) => (cells[position] ?? null) !== null)?.cells[position] ?? null,
    })),
    keyColumn: headers[key.position],
    columns: columns.map(({ name, kind }) => ({ name, kind })),
    rows,
    notes: [...table.notes, ...key.notes, ...lookalikeNotes(names), ...settled.flatMap(({ notes }) => notes)],
    questions: [...table.questions, ...[key, ...settled].flatMap(({ question }) => question ?? [])],
  };
}

/** The one reader of users files, for the pages and the command line. Throws a FileError. */
export async function readUsersFile(bytes: Uint8Array, options: UsersOptions): Promise<UsersFile> {
  const table = options.isStored ? tableFromStored(bytes) : await readTable(bytes, options);
  const { format, encoding, notes, questions } = table;
  const hasObjectIds = table.isJson && Buffer.from(bytes).includes('"$oid"');
  if (questions.every(({ answer }) => answer !== undefined)) return settleTable(table, options, hasObjectIds);
  return { format, encoding, notes, questions, headers: [], sources: [], keyColumn: undefined, columns: [], rows: [] };
}
