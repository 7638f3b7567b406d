// Text to a file of flags, whichever tool's it is. Another tool's adapter is added here.

import type { FlagFile } from "../analysis/model/flag-file.js";
import { parseConfigText } from "../format/config-text.js";
import { CONFIG_LIMITS } from "../format/limits.js";
import { readConfig } from "../format/schema/config.js";
import { looksLikeFlagd, MAY_BE_FLAGD } from "./flagd/recognise.js";
import { configFile, type ReadOptions } from "./ours.js";
import { fileSource, writtenAsJson } from "./written.js";

/** The name of the tool, if this looks like another tool's file. It loads no engine, so a server's own thread may ask. */
export async function recogniseTool(text: string, parseJson: () => Promise<unknown>): Promise<string | undefined> {
  return text.length <= CONFIG_LIMITS.bytes && (await looksLikeFlagd(text, parseJson)) ? "flagd" : undefined;
}

/** Undefined for text of another kind. flagd's engine is loaded only when it may be needed. Throws a ConfigError. */
export async function readFlagdFile(text: string): Promise<FlagFile | undefined> {
  if (!MAY_BE_FLAGD.test(text)) return undefined;
  const { readFlagdDocument } = await import("./flagd/document.js");
  const document = readFlagdDocument(text);
  return document && (await import("./flagd/flagd-file.js")).flagdFile(document);
}

/** Nothing bounds the time that another tool's engine takes, so a server calls this only in its worker. */
export async function readFlagFile(text: string, options?: ReadOptions): Promise<FlagFile> {
  const other = await readFlagdFile(text);
  if (other) return other;
  const raw = parseConfigText(text);
  return configFile(readConfig(raw), options, writtenAsJson(raw, fileSource(text)));
}
