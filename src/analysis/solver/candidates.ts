// Values worth trying for one input, most natural first. Whether one fits is left to the engine's own tests.
import { OPERATORS } from "../../engine/operators.js";
import type { TextMatch } from "../../engine/text-tests.js";
import type { Condition } from "../../engine/types.js";
import type { Scalar } from "../../support/json.js";
import { isScalar } from "../../support/records.js";
import { NEIGHBOURS } from "./neighbours.js";

/** A condition, and whether its test should pass. For `NotIsOneOf` to hold, it should not. */
export interface WantedResult {
  condition: Condition;
  passes: boolean;
}

const GLUES = ["", "-", "x"];
const MOST_ASSEMBLED = 20;
const COMMON_VALUES = [true, false, "same", "other", 1, 0, 2, 3, 4, 5, 6, 7, 8, 9, 100];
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

const longest = (pieces: Scalar[]) => pieces.map(String).reduce((a, b) => (b.length > a.length ? b : a), "");

/** Texts put together from a wanted start, wanted parts and a wanted end. */
function* assembled(results: WantedResult[]): Generator<string> {
  const [starts, parts, ends] = [wanted(results, "start"), wanted(results, "part"), wanted(results, "end")];
  if (starts.length + parts.length + ends.length === 0) return;
  const wantsAddress = /e-?mail$/i.test(results[0]?.condition.input ?? "");
  let count = 0;
  for (const picks of product([...starts, ...parts, ...ends])) {
    if (++count > MOST_ASSEMBLED) return;
    const start = longest(picks.slice(0, starts.length));
    const middle = picks.slice(starts.length, starts.length + parts.length).map(String);
    const end = longest(picks.slice(starts.length + parts.length));
    if (wantsAddress && end && !end.includes("@") && start + middle.join("") === "")
      yield* [`someone@${end.startsWith(".") ? "mail" : ""}${end}`, `someone@not${end}`];
    if (/^[@.][a-z]/i.test(middle[0] ?? end)) yield `${start || "someone"}${middle.join("")}${end}`;
    for (const glue of GLUES) yield [start, ...middle, end].join(glue);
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
  yield* ["other", "another", 0, "0", "?", "ZZ"];
}

export function* candidatesFor(results: WantedResult[]): Generator<Scalar> {
  yield* assembled(results);
  yield* nearBounds(results);
  yield* unnamed(results);
}

/** For a test of no known kind: the values written in it, their neighbours, and some common ones. */
export function valuesNear(literals: readonly unknown[]): Scalar[] {
  const written = literals.filter(isScalar).slice(0, 30);
  const near = written.flatMap((value) => (typeof value === "number" ? [value - 1, value + 1] : []));
  return [...new Set([...written, ...near, ...COMMON_VALUES])];
}

/** Ways to make endless values that are like this one, since a split needs one with the right hash. */
export function variationsOf(value: Scalar): ((count: number) => string)[] {
  const text = String(value);
  const insertions = Array.from({ length: Math.min(text.length, 60) + 1 }, (_, back) => {
    const [head, tail] = [text.slice(0, text.length - back), text.slice(text.length - back)];
    return (count: number) => `${head}${count}${tail}`;
  });
  const suffixes = ["-", ".", "+"].map((mark) => (count: number) => `${text}${mark}${count}`);
  const inAddress = text.includes("@") ? [(count: number) => text.replace("@", `${count}@`)] : [];
  return [...inAddress, ...suffixes, ...insertions].filter((vary) => vary(1).isWellFormed());
}
