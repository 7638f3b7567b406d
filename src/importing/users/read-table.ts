import { MOST_USERS } from "../../population/build.js";
import { decodeText, isWorkbook } from "../decode.js";
import { FileError } from "../errors.js";
import { readDelimited } from "./delimited.js";
import { readJsonUsers } from "./json.js";
import { readPrinted } from "./printed.js";
import { fileTooLarge, type Grid, type Table, tooManyUsers, USERS_FILE_BYTES, WORKBOOK_FORMAT } from "./table.js";

const notUnicode = (encoding: string) =>
  `The file is not UTF-8, so it was read as ${encoding}. If letters look wrong, save it as UTF-8.`;

/** The reader's choices about which rows are users. */
export interface TableOptions {
  list?: string | undefined;
  sheet?: string | undefined;
  header?: boolean | undefined;
}

function readText(bytes: Uint8Array, { list, header }: TableOptions): Table {
  const { text, encoding } = decodeText(bytes);
  const uncommented = text.replace(/^(?:[ \t]*(?:(?:#|\/\/).*)?\n){1,50}/, (lines) => lines.replace(/.+/g, ""));
  const isJson = /^\s*(\{|\[\s*(\{|\]|$|\[\s*\{|"[^"\n]*"\s*[,\]]|\d+\s*,))/.test(uncommented);
  const grid: Grid = isJson
    ? readJsonUsers(uncommented, list)
    : (readPrinted(text, header) ?? readDelimited(text, header));
  const notes = [...(encoding.startsWith("UTF") ? [] : [notUnicode(encoding)]), ...grid.notes];
  return { ...grid, notes, encoding, isJson };
}

async function readPacked(bytes: Uint8Array, { sheet, header }: TableOptions): Promise<Table> {
  // Loaded here, since few files need its libraries.
  const { readWorkbook } = await import("./workbook.js");
  return { ...(await readWorkbook(bytes, sheet, header)), encoding: "UTF-8", isJson: false };
}

function unusedChoiceNotes({ isJson, format }: Table, { list, sheet, header }: TableOptions): string[] {
  return [
    list !== undefined && !isJson && "This file is not JSON, so the choice of a list was not used.",
    sheet !== undefined &&
      format !== WORKBOOK_FORMAT &&
      "This file is no workbook, so the choice of a sheet was not used.",
    header === false && isJson && "JSON has no header, so that choice was not used.",
  ].filter((note) => note !== false);
}

/** Finds the users in a file of any format. Throws a FileError. */
export async function readTable(bytes: Uint8Array, options: TableOptions): Promise<Table> {
  if (bytes.length > USERS_FILE_BYTES) throw fileTooLarge();
  const table = isWorkbook(bytes) ? await readPacked(bytes, options) : readText(bytes, options);
  if (table.rows.length > MOST_USERS) throw tooManyUsers();
  const isWaiting = table.questions.some(({ answer }) => answer === undefined);
  if (table.rows.length === 0 && !isWaiting) {
    throw new FileError("There are no users here. Give a header row, then one row per user.");
  }
  return { ...table, notes: [...unusedChoiceNotes(table, options), ...table.notes] };
}
