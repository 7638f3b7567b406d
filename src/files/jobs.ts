// Reading a file, in a form that can cross to a worker thread: plain data in, plain data out.
import { parseConfigText } from "../engine/config-text.js";
import { ConfigError, configProblem, type Issue } from "../engine/errors.js";
import { FileError } from "./errors.js";
import { readUsersFile, type UsersFile, type UsersOptions } from "./users/read.js";
import { formatStoredUsers } from "./users/stored.js";

const PREVIEW_ROWS = 8;

export type Job = { kind: "config"; text: string } | { kind: "users"; bytes: Uint8Array; options: UsersOptions };

export interface UsersUpload {
  /** With only the first rows. */
  file: UsersFile;
  count: number;
  stored: string;
}

export type JobResult = { json: string } | { upload: UsersUpload } | { issues: Issue[] } | { problem: string };

function toPlainJson(text: string): string {
  return JSON.stringify(parseConfigText(text), (key, value: unknown) => {
    if (typeof value !== "number" || Number.isFinite(value)) return value;
    throw configProblem(`JSON cannot hold ${value}, found at "${key}". Use an ordinary number.`);
  });
}

export function runJob(job: Job): JobResult {
  try {
    if (job.kind === "config") return { json: toPlainJson(job.text) };
    const file = readUsersFile(job.bytes, job.options);
    const preview = { ...file, rows: file.rows.slice(0, PREVIEW_ROWS) };
    return { upload: { file: preview, count: file.rows.length, stored: formatStoredUsers(file) } };
  } catch (error) {
    if (error instanceof ConfigError) return { issues: error.issues };
    if (error instanceof FileError) return { problem: error.message };
    throw error;
  }
}
