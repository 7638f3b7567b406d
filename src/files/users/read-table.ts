import { MOST_USERS } from "../../population/build.js";
import { decodeText } from "../decode.js";
import { FileError } from "../errors.js";
import { readDelimited } from "./delimited.js";
import { readJsonUsers } from "./json.js";
import { fileTooLarge, type Table, tooManyUsers, USERS_FILE_BYTES } from "./table.js";

const NOT_UTF8 = "The file is not UTF-8, so it was read as Windows-1252. If accents look wrong, save it as UTF-8.";

/** The reader's choices about which rows are users. */
export interface TableOptions {
  list?: string | undefined;
  sheet?: string | undefined;
  header?: boolean | undefined;
}

/** Finds the users in a file of any format. Throws a FileError. */
export async function readTable(bytes: Uint8Array, _options: TableOptions): Promise<Table> {
  if (bytes.length > USERS_FILE_BYTES) throw fileTooLarge();
  const { text, encoding } = decodeText(bytes);
  const uncommented = text.replace(/^(?:[ \t]*(?:(?:#|\/\/).*)?\n){1,50}/, (lines) => lines.replace(/.+/g, ""));
  const isJson = /^\s*(\{|\[\s*(\{|\]|$|"[^"\n]*"\s*[,\]]|\d+\s*,))/.test(uncommented);
  const grid = isJson ? readJsonUsers(uncommented) : readDelimited(text);
  if (grid.rows.length > MOST_USERS) throw tooManyUsers();
  if (grid.rows.length === 0) throw new FileError("There are no users here. Give a header row, then one row per user.");
  const notes = [...(encoding === "Windows-1252" ? [NOT_UTF8] : []), ...grid.notes];
  return { ...grid, notes, encoding, isJson, questions: [] };
}
