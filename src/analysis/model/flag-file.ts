// What `diff`, `eval` and /compare need from a file of flags. Each tool's format is one adapter.
import type { Context, Variant } from "../../engine/types.js";
import type { Issue } from "../../format/errors.js";
import type { InputsRead } from "../config/inputs-read.js";
import type { Finding } from "../findings/findings.js";
import type { Route } from "../solver/flag-logic.js";
import type { Logic } from "../solver/logic.js";
import type { Probe } from "../solver/search.js";

/** Equal answers should be one object, since comparisons are remembered by it. */
export interface Answer {
  /** Undefined where the caller's fallback is served. */
  value: Variant | undefined;
  label: string;
  /** For its colour: the variant's position from 1, or 0 for any other value, or -1 for the fallback. */
  variantIndex: number;
  /** Why the engine gave no value, where that is a fault. */
  error?: string;
}

/** One line of an explanation. A line that tests something says how it came out. */
export interface PathLine {
  depth: number;
  text: string;
  outcome?: "yes" | "no" | "error";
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
  /** The same in a few words, for a table. */
  briefReason(context: Context, at: number): string;
  path(context: Context, at: number): PathLine[];
  /** The answer for a program to read: at least `reason`, and the value as `variant` if there is one. */
  record(context: Context, at: number, withTrace: boolean): object;
  /** These guide the search for example users, and decide nothing. */
  routes(logic: Logic, at: number): Route[];
  probes(logic: Logic, at: number): Iterable<Probe>;
}

export interface FlagFile {
  /** Undefined for a file that has none. `flag` then ignores the one that it is given. */
  readonly environments: readonly string[] | undefined;
  readonly flagKeys: readonly string[];
  /** What a reader should know beside the answers: which engine gives them, and any flag that it cannot read. */
  readonly notes: readonly string[];
  /** For another tool's file. One of our configs is refused whole, and has findings of its own. */
  review?(inputsOfUsers?: ReadonlySet<string>): { engine: string; errors: Issue[]; findings: Finding[] };
  /** Conditions like those that its rules test, and the inputs that it splits by. They guide how a users file is read. */
  inputsRead(): InputsRead;
  flag(key: string, environment: string | undefined): FileFlag | undefined;
  /** What was edited in a flag since an earlier file, as sentences. */
  editsSince(earlier: FlagFile, key: string): string[];
  /** For an engine that is given contexts in another shape than ours. */
  contextAsGiven?(context: Context): Context;
}

export const NO_FLAG: Answer = { value: undefined, label: "no flag", variantIndex: -1 };

/** A context as it should be printed: as another tool's engine was given it, if one is involved. */
export function shownContext(context: Context, ...files: FlagFile[]): Context {
  return files.find((file) => file.contextAsGiven)?.contextAsGiven?.(context) ?? { ...context };
}
