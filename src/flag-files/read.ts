// Text to a file of flags, whichever tool's it is. Another tool's adapter is added here.
import { ConfigFile, type ConfigFileOptions } from "../analysis/model/config-file.js";
import type { FlagFile } from "../analysis/model/flag-file.js";
import { parseConfigText } from "../format/config-text.js";
import { readConfig } from "../format/schema/config.js";
import type { FlagdFile } from "./flagd/flagd-file.js";
import { MAY_BE_FLAGD } from "./flagd/recognise.js";

/** Undefined for text of another kind. flagd's engine is loaded only when it may be needed. Throws a ConfigError. */
export async function readFlagdFile(text: string): Promise<FlagdFile | undefined> {
  if (!MAY_BE_FLAGD.test(text)) return undefined;
  const { readFlagdDocument } = await import("./flagd/document.js");
  const document = readFlagdDocument(text);
  return document && new (await import("./flagd/flagd-file.js")).FlagdFile(document);
}

/** Nothing bounds the time that another tool's engine takes, so a server calls this only in its worker. */
export async function readFlagFile(text: string, options?: ConfigFileOptions): Promise<FlagFile> {
  return (await readFlagdFile(text)) ?? new ConfigFile(readConfig(parseConfigText(text)), options);
}
