import { decodeText } from "../encoding/decode.js";
import { EncodingError } from "../encoding/errors.js";
import { CONFIG_TOO_LARGE, configProblem } from "../format/errors.js";
import { CONFIG_LIMITS } from "../format/limits.js";

/** UTF-16 takes twice the bytes for the same config. */
export const CONFIG_FILE_BYTES = CONFIG_LIMITS.bytes * 2 + 2;

export function decodeConfigFile(bytes: Uint8Array): string {
  if (bytes.length > CONFIG_FILE_BYTES) throw configProblem(CONFIG_TOO_LARGE);
  try {
    return decodeText(bytes).text;
  } catch (error) {
    throw error instanceof EncodingError
      ? configProblem(`${error.problem} Give a JSON, JSON5 or flagd file in UTF-8.`)
      : error;
  }
}
