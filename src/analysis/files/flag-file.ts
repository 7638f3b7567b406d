// What `diff`, `eval` and /compare need from a file of flags. Each tool's format is one adapter.
import type { Context, Variant } from "../../engine/types.js";
import type { InputsRead } from "../inputs-read.js";
import type { Route } from "../search/flag-logic.js";
import type { Logic } from "../search/logic.js";
import type { Probe } from "../search/search.js";

/** Equal answers should be one object, since comparisons are remembered by it. */
export interface Answer {
  /** Undefined where the caller's fallback is served. */
  value: Variant | undefined;
  label: string;
  /** For its colour: the variant's position from 1, or 0 for any other value, or -1 for the fallback. */
  variantIndex: number;
}

/** One flag in one environment. Contexts are flat, with a `key`, and instants are milliseconds since 1970. */
export interface FileFlag {
  /** When its answers may change by themselves, in ascending order. */
  readonly instants: readonly number[];
  /** True only if every answer is sure to be the same. */
  isSameAs(other: FileFlag): boolean;
  answer(context: Context, at: number): Answer;
  /** Completes "… gets this because". */
  reason(context: Context, at: number): string;
  /** These guide the search for example users, and decide nothing. */
  routes(logic: Logic, at: number): Route[];
  probes(logic: Logic, at: number): Iterable<Probe>;
}

export interface FlagFile {
  /** Undefined for a file that has none. `flag` then ignores the one that it is given. */
  readonly environments: readonly string[] | undefined;
  readonly flagKeys: readonly string[];
  /** Conditions like those that its rules test, and the inputs that it splits by. They guide how a users file is read. */
  inputsRead(): InputsRead;
  flag(key: string, environment: string | undefined): FileFlag | undefined;
  /** What was edited in a flag since an earlier file, as sentences. */
  editsSince(earlier: FlagFile, key: string): string[];
  /** A context as this file's engine is given it. */
  contextAsGiven(context: Context): Context;
}

export const NO_FLAG: Answer = { value: undefined, label: "no flag", variantIndex: -1 };
