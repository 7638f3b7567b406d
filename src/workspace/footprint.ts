import { MB } from "../engine/limits.js";
import type { Config } from "../engine/types.js";

/** In characters of config text. A config takes about ten times that once it is prepared and analysed. */
export const CONFIG_CACHE_SIZE = 8 * MB;

/** How much of the cache a config takes up. */
export const footprintOf = (_config: Config, characters: number): number => characters;
