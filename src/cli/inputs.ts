// The files named on the command line, read by the same readers as the pages use.
import { createReadStream } from "node:fs";
import type { Config, Context } from "../engine/types.js";
import { readConfig } from "../format/schema/config.js";
import { CONFIG_FILE_BYTES, readConfigFile } from "../importing/config-file.js";
import { FileError } from "../importing/errors.js";
import type { Question } from "../importing/users/column.js";
import { inputsUsedBy } from "../importing/users/inputs.js";
import { ANY_COLUMN, readUsersFile } from "../importing/users/read.js";
import { contextFromCells } from "../importing/users/stored.js";
import { USERS_FILE_BYTES } from "../importing/users/table.js";
import { listWords } from "../support/words.js";
import { InputError, UsageError } from "./errors.js";
import { warn } from "./output.js";

export const USERS_OPTIONS = {
  users: { type: "string" },
  list: { type: "string" },
  sheet: { type: "string" },
  header: { type: "boolean" },
  "no-header": { type: "boolean" },
  "key-column": { type: "string" },
  "date-order": { type: "string", multiple: true },
  decimal: { type: "string", multiple: true },
} as const;

interface UsersFlags {
  list?: string;
  sheet?: string;
  header?: boolean;
  "no-header"?: boolean;
  "key-column"?: string;
  "date-order"?: string[];
  decimal?: string[];
}

const OPTION_FOR: Record<Question["topic"], string> = {
  list: "--list",
  sheet: "--sheet",
  header: "--header",
  key: "--key-column",
  dateOrder: "--date-order",
  decimal: "--decimal",
};
const READ_PROBLEMS: Record<string, string> = {
  ENOENT: "there is no such file",
  EISDIR: "it is a folder",
  EACCES: "permission denied",
};

/** Stops just past `limit`, so that a huge file is refused without being read. */
async function readBytes(path: string, limit: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of path === "-" ? process.stdin : createReadStream(path)) {
      chunks.push(chunk);
      size += chunk.length;
      if (size > limit) break;
    }
  } catch (error) {
    const { code = "", message } = error as NodeJS.ErrnoException;
    throw new InputError(`Cannot read ${path}: ${READ_PROBLEMS[code] ?? message}.`);
  }
  return Buffer.concat(chunks);
}

export async function loadConfig(path: string): Promise<Config> {
  return readConfig(readConfigFile(await readBytes(path, CONFIG_FILE_BYTES)));
}

function readChoices(option: string, given: string[] = [], allowed: string[]): Record<string, string> {
  const entries = given.map((choice) => {
    const split = choice.lastIndexOf("=");
    const value = choice.slice(split + 1).toLowerCase();
    if (!allowed.includes(value))
      throw new UsageError(`${option} takes ${listWords(allowed, "or")}, or COLUMN=${allowed[0]} for one column.`);
    return [split < 0 ? ANY_COLUMN : choice.slice(0, split), value];
  });
  return Object.fromEntries(entries);
}

/** Double quotes work in every shell, except around what a POSIX shell expands. */
function forShell(value: string): string {
  if (/^\w[\w.-]*$/.test(value)) return value;
  return /[$`!]/.test(value) ? `'${value.replaceAll("'", "'\\''")}'` : JSON.stringify(value);
}

function ask({ topic, message, options }: Question): string {
  if (topic === "header") return `${message} Choose with --header or --no-header.`;
  if (options.length === 0) return message;
  const values = options.map(({ value }) => `${OPTION_FOR[topic]} ${forShell(value)}`);
  return `${message} Choose with ${listWords(values, "or", 8)}.`;
}

/** In the file's order. */
export async function loadUsers(path: string, config: Config, flags: UsersFlags): Promise<Context[]> {
  if (flags.header && flags["no-header"]) throw new UsageError("Give either --header or --no-header.");
  const options = {
    inputs: inputsUsedBy(config),
    list: flags.list,
    sheet: flags.sheet,
    header: flags["no-header"] ? false : flags.header,
    key: flags["key-column"],
    dateOrder: readChoices(OPTION_FOR.dateOrder, flags["date-order"], ["dmy", "mdy"]),
    decimal: readChoices(OPTION_FOR.decimal, flags.decimal, ["point", "comma"]),
  };
  try {
    const { columns, rows, notes, questions } = await readUsersFile(await readBytes(path, USERS_FILE_BYTES), options);
    const open = questions.filter(({ answer }) => answer === undefined);
    if (open.length > 0) throw new FileError(open.map(ask).join("\n"));
    for (const note of notes) warn(`Note: ${note}`);
    const names = columns.map(({ name }) => name);
    return rows.map((cells) => contextFromCells(names, cells));
  } catch (error) {
    throw error instanceof FileError ? new InputError(`${path}: ${error.message}`) : error;
  }
}
