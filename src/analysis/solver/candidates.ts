// Values worth trying for one input, most natural first. Whether one fits is left to the engine's own tests.
import { OPERATORS } from "../../engine/operators.js";
import type { TextMatch } from "../../engine/text-tests.js";
import type { Condition } from "../../engine/types.js";
import type { Scalar } from "../../support/json.js";
import { NEIGHBOURS } from "./neighbours.js";
import { samplesOf } from "./pattern-samples.js";

/** A condition, and whether its test should pass. For `NotIsOneOf` to hold, it should not. */
export interface WantedResult {
  condition: Condition;
  passes: boolean;
}

const GLUES = ["", "-", "x", "0", "1", ".0", "~"];
const MOST_BOUNDS = 12;

function* product<Item>([first, ...rest]: Item[][]): Generator<Item[]> {
  if (!first) return yield [];
  for (const others of product(rest)) for (const item of first) yield [item, ...others];
}

function wanted(results: WantedResult[], match: TextMatch): Scalar[][] {
  return results.flatMap(({ condition: { operator: name, values }, passes }) => {
    const operator = OPERATORS[name];
    return passes && operator.kind === "text" && operator.match === match ? [values] : [];
  });
}

function* samples(results: WantedResult[]): Generator<Scalar[]> {
  for (const { condition, passes } of results) {
    if (!passes || OPERATORS[condition.operator].kind !== "pattern") continue;
    yield condition.values.slice(0, 50).flatMap((pattern) => samplesOf(String(pattern)));
  }
}

const longest = (pieces: Scalar[]) => pieces.map(String).reduce((a, b) => (b.length > a.length ? b : a), "");

/** Texts put together from a wanted start, wanted parts and a wanted end. */
function* assembled(results: WantedResult[]): Generator<string> {
  const [starts, ends, patterns] = [wanted(results, "start"), wanted(results, "end"), [...samples(results)]];
  const parts = [...patterns, ...wanted(results, "part")];
  if (starts.length + parts.length + ends.length === 0) return;
  const wantsAddress = /e-?mail$/i.test(results[0]?.condition.input ?? "");
  for (const picks of product([...starts, ...parts, ...ends])) {
    const start = longest(picks.slice(0, starts.length));
    const middle = picks.slice(starts.length, starts.length + parts.length).map(String);
    const end = longest(picks.slice(starts.length + parts.length));
    if (wantsAddress && end && !end.includes("@") && start + middle.join("") === "")
      yield* [`someone@${end.startsWith(".") ? "mail" : ""}${end}`, `someone@not${end}`];
    if (/^[@.][a-z]/i.test(middle[0] ?? end)) yield `${start || "someone"}${middle.join("")}${end}`;
    for (const glue of GLUES) yield [start, ...middle, end].join(glue);
    if (patterns.length === 0) continue;
    // An anchored pattern has to come first or last.
    for (const text of [middle.join("-"), middle.toReversed().join("-")]) {
      yield* [`${start}${text}${end}`, `${start}${text}-${end}`, `${start}-${text}${end}`, text];
    }
  }
}

function* nearBounds(results: WantedResult[]): Generator<Scalar> {
  const ranges = results.flatMap(({ condition: { operator: name, values } }) => {
    const operator = OPERATORS[name];
    return operator.kind === "range" ? values.map((bound) => ({ scale: operator.scale.name, bound })) : [];
  });
  const bounds = ranges.slice(-MOST_BOUNDS).map(({ bound }) => bound);
  const around = ranges.map(({ scale, bound }) => NEIGHBOURS[scale](bound, bounds));
  for (const { on, below, above } of around) yield* [on, below, above];
  for (const { others } of around) yield* others;
}

/** Values that no rule names, in the style of those that some do. */
function* unnamed(results: WantedResult[]): Generator<Scalar> {
  const named = results.flatMap(({ condition }) =>
    condition.operator === "Exists" ? [] : condition.values.slice(0, 20),
  );
  if (named.some((value) => /^(true|false)$/.test(String(value)))) yield* [true, false];
  const numbers = named.filter((value) => typeof value === "number");
  if (numbers.length > 0) yield Math.max(...numbers) + 1;
  if (named.some((value) => String(value).includes("@"))) yield "someone@other.example";
  yield* ["other", "another", 0, "0", "?", "ZZ", ""];
}

export function* candidatesFor(results: WantedResult[]): Generator<Scalar> {
  const [listed] = wanted(results, "whole").sort((a, b) => a.length - b.length);
  if (listed) {
    yield* listed;
    // Patterns and versions alone tell one letter case from another.
    for (const value of listed.slice(0, 100)) yield* [String(value).toLowerCase(), String(value).toUpperCase()];
    return;
  }
  yield* assembled(results);
  yield* nearBounds(results);
  yield* unnamed(results);
}

/** Ways to make endless values that are like this one, since a split needs one with the right hash. */
export function variationsOf(value: Scalar): ((count: number) => string)[] {
  const text = String(value);
  const insertions = Array.from({ length: Math.min(text.length, 60) + 1 }, (_, back) => {
    const [head, tail] = [text.slice(0, text.length - back), text.slice(text.length - back)];
    return (count: number) => `${head}${count}${tail}`;
  });
  const suffixes = ["-", ".", "+"].map((mark) => (count: number) => `${text}${mark}${count}`);
  return [...suffixes, ...insertions].filter((vary) => vary(1).isWellFormed());
}
