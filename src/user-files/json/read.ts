import { FileError } from "../../encoding/errors.js";
import { losesDigits } from "../../format/digits.js";
import { ConfigError } from "../../format/errors.js";
import { JSON_TOKEN, parseJsonText } from "../../format/json-text.js";
import { MOST_USERS } from "../../population/build.js";
import { formatCount, quote } from "../../support/words.js";
import { type FoundTable, type JsonCells, MOST_COLUMNS, TooLargeToHold, tooManyUsers } from "../table.js";
import { CellReader } from "./cells.js";
import { chooseList } from "./choose-list.js";
import { findLists } from "./find-lists.js";
import { withPlainValues } from "./mongodb.js";

/** Room for a list in every cell. An empty one takes far more memory than its two characters. */
const MOST_CONTAINERS = MOST_USERS * (MOST_COLUMNS + 10);

const tooManyContainers = () =>
  new TooLargeToHold(
    `The file has more lists and objects than ${formatCount(MOST_USERS)} users of up to 64 KB are allowed. Remove the nested data that no rule uses.`,
  );

/**
 * One pass before parsing: refuses a top level too long to build, puts quotes around numbers too long to keep, and
 * turns a series of values (JSON Lines, or replies one after another) into one array without moving any line.
 */
function asOneValue(text: string, mostEntries = MOST_USERS): { json: string; isSeries: boolean } {
  const entryDepth = text.trimStart().startsWith("[") ? 1 : 0;
  const pieces: string[] = [];
  let copied = 0;
  let depth = 0;
  let entries = 0;
  let containers = 0;
  let isSeries = false;
  let previous = "";
  const insert = (at: number, addition: string) => {
    pieces.push(text.slice(copied, at), addition);
    copied = at;
  };
  for (const { 0: token, index } of text.matchAll(JSON_TOKEN)) {
    if (token.startsWith("/")) continue;
    const opens = token === "{" || token === "[";
    if (depth === entryDepth && !",:]}".includes(token) && ++entries > mostEntries) throw tooManyUsers();
    if (depth === 0 && previous !== "") {
      isSeries = true;
      if (opens && previous !== ",") insert(index, ",");
    }
    if (opens && ++containers > MOST_CONTAINERS) throw tooManyContainers();
    if (opens) depth++;
    else if (token === "}" || token === "]") depth--;
    else if (losesDigits(token)) {
      insert(index, '"');
      insert(index + token.length, '"');
    }
    previous = token;
  }
  const json = pieces.join("") + text.slice(copied);
  return { json: isSeries ? `[${json.trimEnd()}\n]` : json, isSeries };
}

/** The file's entries. Arrays in an array are pages. */
function parseTopLevel(json: string): unknown[] {
  try {
    return [withPlainValues(parseJsonText(json))].flat(2);
  } catch (error) {
    throw error instanceof ConfigError ? new FileError(error.issues.map(({ message }) => message).join(" ")) : error;
  }
}

function tableOf(users: unknown[], reader: CellReader): JsonCells {
  const rows: JsonCells["rows"] = [];
  for (const [position, user] of users.entries()) {
    const cells = reader.cellsOf(user, position + 1);
    if (!cells) return tableOf(users, reader);
    rows.push({ place: `entry ${position + 1}`, cells });
  }
  return { columns: reader.columns, rows, passedOver: reader.passedOver };
}

/** The entries in some lines of JSON Lines, which have `linesAbove` them in their file. */
export function entriesIn(lines: string, linesAbove: number): unknown[] {
  // The first entry makes the text a series, even where it holds one value or none.
  const below = (count: number) => parseTopLevel(asOneValue(`{}${"\n".repeat(count)}${lines}`, Infinity).json).slice(1);
  try {
    return below(1);
  } catch {
    // Again, for an error with the file's own line number.
    return linesAbove > 0 ? below(linesAbove) : parseTopLevel(asOneValue(lines, Infinity).json);
  }
}

/** `path` is the list that the reader chose, if they did. */
export function readJsonUsers(text: string, path: string | undefined): FoundTable {
  const { json, isSeries } = asOneValue(text);
  const { list, notes, questions } = chooseList(findLists(parseTopLevel(json)), path);
  const users = list?.entries ?? [];
  if (users.length > MOST_USERS) throw tooManyUsers();
  if (list?.path.length && users.length === 0) {
    throw new FileError(`There are no users here: the list ${quote(list.path.join("."))} is empty.`);
  }
  const keeping = (inputs: string[]) => tableOf(users, new CellReader(inputs, list?.wrapper));
  const cells = keeping([]);
  const format = isSeries ? "JSON Lines" : text.trimStart().startsWith("[") ? "JSON array" : "JSON";
  return { format, ...cells, notes, questions, wrapper: list?.wrapper, ...(cells.passedOver?.length && { keeping }) };
}
