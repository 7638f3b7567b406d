import { ConfigFile } from "../analysis/files/config-file.js";
import type { FlagFile } from "../analysis/files/flag-file.js";
import { parseConfig } from "../format/config-text.js";

export interface ReadFlagFile {
  /** As a whole. */
  file: FlagFile;
  /** One of its environments, as a file that has none. */
  only(environment: string): FlagFile;
}

/** Text to a file of flags, in whichever format it is. A server calls this only in the worker. Throws a ConfigError. */
export function readFlagFile(text: string, earlier?: FlagFile): ReadFlagFile {
  const config = parseConfig(text);
  return {
    file: new ConfigFile(config, { earlier, isBounded: true }),
    only: (environment) => new ConfigFile(config, { environment, isBounded: true }),
  };
}
