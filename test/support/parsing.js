import { parseConfig } from "../../src/index.ts";
import { feature, rawConfig } from "./configs.js";

/** A config whose one flag is `flag`. */
export const configWith = (options) => parseConfig(rawConfig({ flag: feature(options) }));

export function issuesOf(source) {
  try {
    parseConfig(source);
    return [];
  } catch (error) {
    if (!error.issues) throw error;
    return error.issues;
  }
}
