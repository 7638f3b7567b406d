import { FileError } from "../../encoding/errors.js";
import { losesDigits } from "../../format/digits.js";
import { ConfigError } from "../../format/errors.js";
import { JSON_TOKEN, parseJsonText } from "../../format/json-text.js";
import { CONTEXT_BYTES } from "../../format/limits.js";
import { MOST_USERS } from "../../population/build.js";
import type { Json } from "../../support/json.js";
import { isRecord } from "../../support/records.js";
import { formatCount, quote } from "../../support/words.js";
import { type FoundTable, MOST_COLUMNS, TooLargeToHold, tooManyColumns, tooManyUsers, userTooLarge } from "../table.js";
import { chooseList } from "./choose-list.js";
import { findLists } from "./find-lists.js";
import { withPlainValues } from "./mongodb.js";

/** Measured with its names, so a user is allowed more than the context that its cells make. */
const LONGEST_USER = CONTEXT_BYTES * 4;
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

/** Nested objects become dotted names, which rules read in just the same way. */
function flatten(record: Record<string, unknown>, prefix: string, cells: Map<string, Json>, place: string): void {
  for (const [property, value] of Object.entries(record)) {
    const name = prefix + property.trim();
    if (name.length > CONTEXT_BYTES) throw userTooLarge(place);
    if (cells.size > MOST_COLUMNS) throw tooManyColumns();
    if (isRecord(value)) flatten(value, `${name}.`, cells, place);
    else if (cells.has(name)) throw new FileError(`${quote(name)} is given twice in ${place}. Keep one.`);
    else cells.set(name, typeof value === "number" && !Number.isFinite(value) ? null : (value as Json));
  }
}

/** A user's cells, in the order of `columns`, which gains the names that are new. */
export function cellsOf(user: unknown, number: number, columns: Map<string, number>): Json[] {
  const place = `entry ${number}`;
  if (!isRecord(user)) throw new FileError(`Entry ${number} is not an object. Write each user as {"key": "…"}.`);
  if (JSON.stringify(user).length > LONGEST_USER) throw userTooLarge(place);
  const named = new Map<string, Json>();
  flatten(user, "", named, place);
  for (const name of named.keys()) if (!columns.has(name)) columns.set(name, columns.size);
  if (columns.size > MOST_COLUMNS) throw tooManyColumns();
  return [...columns.keys()].map((name) => named.get(name) ?? null);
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
  const columns = new Map<string, number>();
  const rows = users.map((user, position) => ({
    place: `entry ${position + 1}`,
    cells: cellsOf(user, position + 1, columns),
  }));
  const format = isSeries ? "JSON Lines" : text.trimStart().startsWith("[") ? "JSON array" : "JSON";
  return { format, columns: [...columns.keys()], rows, notes, questions, wrapper: list?.wrapper };
}
