// Long work that is no loop over users or flags cannot be paused, so a server hands it to a worker thread.
import { setTimeout as rest } from "node:timers/promises";
import { isWorkbook } from "../encoding/decode.js";
import { FileError } from "../encoding/errors.js";
import {
  flagSetsIn,
  HAS_FLAGD_STATE,
  HAS_OUR_PARTS,
  MAY_BE_FLAGD,
  STARTS_AS_JSON,
} from "../flag-files/flagd/recognise.js";
import { parseConfigText } from "../format/config-text.js";
import { ConfigError, configProblem } from "../format/errors.js";
import { CONFIG_LIMITS, KB } from "../format/limits.js";
import type { UsersOptions } from "../user-files/read.js";
import type { Compared, CompareJob } from "./compare-job.js";
import { type ConfigJobs, readUsers, type UsersUpload } from "./jobs.js";
import { KeptWorker } from "./kept-worker.js";
import { type Packed, pack, unpack } from "./packing.js";
import { startProcess } from "./runners.js";

export const SMALL_CONFIG = 200 * KB;
const SMALL_USERS_FILE = 8 * KB;

const configWorker = new KeptWorker();
/** For users files, which may take long and must not keep a save waiting. */
const fileWorker = new KeptWorker();
const compareWorker = new KeptWorker(undefined, startProcess);

/** Runs one of `CONFIG_JOBS`. `owner` is the reader's email address, or empty where it is not known. */
export async function inConfigWorker<Name extends keyof ConfigJobs>(
  owner: string | undefined,
  name: Name,
  ...args: Parameters<ConfigJobs[Name]>
): Promise<ReturnType<ConfigJobs[Name]>> {
  // Packing and unpacking can each take 100 ms, so other requests go before and after them.
  await rest(1);
  const reply = await configWorker.run<Packed>(owner ?? "", () => ({ name, input: pack(args) }));
  if ("issues" in reply) throw new ConfigError(reply.issues);
  if ("problem" in reply) throw configProblem(reply.problem);
  const result = unpack(reply.result);
  await rest(1);
  return result as ReturnType<ConfigJobs[Name]>;
}

/** Like `parseConfigText`, without holding up other requests. */
export async function parseConfigInBackground(text: string, owner?: string): Promise<unknown> {
  const isQuick = text.length <= SMALL_CONFIG || text.length > CONFIG_LIMITS.bytes;
  return isQuick ? parseConfigText(text) : inConfigWorker(owner, "parse", text);
}

/** YAML is not parsed here. A flagd file with a fault in it counts too, and /compare will name the fault. */
export async function looksLikeFlagd(text: string, owner?: string): Promise<boolean> {
  if (text.length > CONFIG_LIMITS.bytes || !MAY_BE_FLAGD.test(text)) return false;
  if (!STARTS_AS_JSON.test(text)) return !HAS_OUR_PARTS.test(text);
  try {
    return flagSetsIn(await parseConfigInBackground(text, owner)).length > 0;
  } catch (error) {
    if (error instanceof ConfigError) return HAS_FLAGD_STATE.test(text) && !HAS_OUR_PARTS.test(text);
    throw error;
  }
}

export async function readUsersInBackground(bytes: Uint8Array, options: UsersOptions): Promise<UsersUpload> {
  // A small workbook can unpack to a large one.
  if (bytes.length <= SMALL_USERS_FILE && !isWorkbook(bytes)) return readUsers({ bytes, options });
  const reply = await fileWorker.run<UsersUpload>("", () => ({ name: "users", input: { bytes, options } }));
  if ("result" in reply) return reply.result;
  throw "issues" in reply ? new ConfigError(reply.issues) : new FileError(reply.problem);
}

const comparingTookTooMuch = (limit: string) =>
  `This took more than the limit of ${limit}. Choose one flag or environment, or use flag-playground diff or eval.`;

/** Always in the worker, however small the files: nothing that is compared is evaluated on the server's own thread. */
export async function compareInBackground(owner: string, input: CompareJob): Promise<Compared> {
  const reply = await compareWorker.run<Compared>(owner, () => ({ name: "compare", input }), comparingTookTooMuch);
  if ("issues" in reply) throw new ConfigError(reply.issues);
  return "result" in reply ? reply.result : { problems: [{ message: reply.problem }], environments: {} };
}
