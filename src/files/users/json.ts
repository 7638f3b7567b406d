import { ConfigError } from "../../engine/errors.js";
import { JSON_TOKEN, losesDigits, parseJsonText } from "../../engine/json-text.js";
import { CONTEXT_BYTES } from "../../engine/limits.js";
import { isRecord } from "../../engine/records.js";
import type { Json } from "../../engine/types.js";
import { quote } from "../../engine/words.js";
import { MOST_USERS } from "../../population/build.js";
import { FileError } from "../errors.js";
import { type Grid, MOST_COLUMNS, tooManyColumns, tooManyUsers, userTooLarge } from "./table.js";

/** A user's text may be indented, so it is allowed more than the context it holds. */
const LONGEST_USER = CONTEXT_BYTES * 4;

/** An API's reply wraps its list in an object: {"total": 2, "users": […]}. */
const LIST_NAME = /users|people|members|customers|data|items|results|records|rows/i;
const WRAPPER = new RegExp(String.raw`^\s*\{[^[]*"\w*(?:${LIST_NAME.source})\w*"\s*:\s*\[\s*\{`, "i");

/**
 * One pass before parsing: refuses what is too big to build, puts quotes around numbers too long to keep, and turns
 * a series of objects (JSON Lines) into one array without moving any line.
 */
function asOneArray(text: string): { json: string; isList: boolean } {
  const isWrapped = WRAPPER.test(text.slice(0, 2000)) && !/\}[ \t]*\n\s*\{/.test(text);
  const isList = isWrapped || text.trimStart().startsWith("[");
  const userDepth = isWrapped ? 2 : isList ? 1 : 0;
  const pieces: string[] = [];
  let copied = 0;
  let depth = 0;
  let users = 0;
  let userStart = 0;
  let previous = "";
  const insert = (at: number, addition: string) => {
    pieces.push(text.slice(copied, at), addition);
    copied = at;
  };
  for (const { 0: token, index } of text.matchAll(JSON_TOKEN)) {
    if (depth === userDepth && !",:]}".includes(token) && !token.startsWith("/")) {
      if (++users > MOST_USERS) throw tooManyUsers();
      if (!isList && previous === "}") insert(index, ",");
      userStart = index;
    }
    if (index - userStart > LONGEST_USER) throw userTooLarge(`entry ${users}`);
    if (token === "{" || token === "[") depth++;
    else if (token === "}" || token === "]") depth--;
    else if (losesDigits(token)) {
      insert(index, '"');
      insert(index + token.length, '"');
    }
    previous = token;
  }
  const json = pieces.join("") + text.slice(copied);
  return { json: isList ? json : `[${json.trimEnd()}\n]`, isList };
}

function parseUsers(json: string): unknown[] {
  try {
    const value = parseJsonText(json);
    const list = isRecord(value)
      ? Object.entries(value).find(([name, item]) => LIST_NAME.test(name) && Array.isArray(item))?.[1]
      : value;
    if (Array.isArray(list)) return list;
    throw new FileError("This JSON is not a list of users. Give an array of objects, or one object a line.");
  } catch (error) {
    throw error instanceof ConfigError ? new FileError(error.issues.map(({ message }) => message).join(" ")) : error;
  }
}

/** Nested objects become dotted names, which rules read in just the same way. */
function flatten(record: Record<string, unknown>, prefix: string, cells: Map<string, Json>, place: string): void {
  for (const [property, value] of Object.entries(record)) {
    const name = prefix + property.trim();
    if (isRecord(value)) flatten(value, `${name}.`, cells, place);
    else if (cells.has(name)) throw new FileError(`${quote(name)} is given twice in ${place}. Keep one.`);
    else cells.set(name, typeof value === "number" && !Number.isFinite(value) ? null : (value as Json));
  }
}

export function readJsonUsers(text: string): Grid {
  const { json, isList } = asOneArray(text);
  const columns = new Map<string, number>();
  const rows = parseUsers(json).map((user, position) => {
    const place = `entry ${position + 1}`;
    if (!isRecord(user))
      throw new FileError(`Entry ${position + 1} is not an object. Write each user as {"key": "…"}.`);
    const named = new Map<string, Json>();
    flatten(user, "", named, place);
    for (const name of named.keys()) if (!columns.has(name)) columns.set(name, columns.size);
    if (columns.size > MOST_COLUMNS) throw tooManyColumns();
    return { place, cells: [...columns.keys()].map((name) => named.get(name) ?? null) };
  });
  return { format: isList ? "JSON array" : "JSON Lines", columns: [...columns.keys()], rows, notes: [] };
}
