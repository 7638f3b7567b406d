// Reading a file, in a form that can cross to a worker thread: plain data in, plain data out.
import { parseConfigText } from "../format/config-text.js";
import { ConfigError, configProblem, type Issue } from "../format/errors.js";
import { keyOrdersOf } from "../format/key-order.js";
import { FileError } from "./errors.js";
import { readUsersFile, type UsersFile, type UsersOptions } from "./users/read.js";
import { formatStoredUsers } from "./users/stored.js";

const PREVIEW_ROWS = 8;

export interface UsersUpload {
  /** With only the first rows. */
  file: UsersFile;
  count: number;
  stored: string;
}

function refuseNonFinite(key: string, value: unknown): unknown {
  if (typeof value !== "number" || Number.isFinite(value)) return value;
  throw configProblem(`JSON cannot hold ${value}, found at "${key}". Use an ordinary number.`);
}

/** Results cross as text, which is far quicker to receive than objects. */
export const JOBS = {
  config(text: string) {
    const value = parseConfigText(text);
    return { json: JSON.stringify(value, refuseNonFinite), orders: keyOrdersOf(value) };
  },
  async users({ bytes, options }: { bytes: Uint8Array; options: UsersOptions }): Promise<UsersUpload> {
    const file = await readUsersFile(bytes, options);
    return {
      file: { ...file, rows: file.rows.slice(0, PREVIEW_ROWS) },
      count: file.rows.length,
      stored: formatStoredUsers(file),
    };
  },
};

export type JobName = keyof typeof JOBS;
export type Reply<Result> = { result: Result } | { issues: Issue[] } | { problem: string };

export async function runJob(name: JobName, input: never): Promise<Reply<unknown>> {
  try {
    return { result: await JOBS[name](input) };
  } catch (error) {
    if (error instanceof ConfigError) return { issues: error.issues };
    if (error instanceof FileError) return { problem: error.message };
    throw error;
  }
}
