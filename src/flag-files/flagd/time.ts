// When a rule that reads `$flagd.timestamp` may come out differently.
import {
  COMPARISONS,
  everyPart,
  literalsOf,
  nameRead,
  operationOf,
  readsTime,
  TIMESTAMP,
  timeReadBy,
} from "./expressions.js";

/** Seconds from 2001 to 2286. A smaller number beside the time is taken for a duration. */
const isSecond = (value: number) => value >= 1e9 && value < 1e10;
const MOST_MARKS = 6;

function stepsIn(rule: unknown): number[] {
  return [...everyPart(rule)].flatMap((part) => {
    const { name = "", args = [] } = operationOf(part) ?? {};
    if (!COMPARISONS.includes(name) || !args.some((arg) => nameRead(arg) === TIMESTAMP)) return [];
    return args.filter((arg) => typeof arg === "number").flatMap((bound) => [Math.floor(bound), Math.floor(bound) + 1]);
  });
}

/** The times that a weight or a bound is worked out from, alone or with a duration. */
function marksIn(rule: unknown): number[] {
  const numbers = literalsOf(rule).filter((each) => typeof each === "number");
  const times = numbers.flatMap((each) => [each, each / 1000].filter(isSecond));
  const durations = numbers.filter((each) => each > 0 && each < 1e9);
  const spans = [durations.reduce((product, each) => product * each, 1), ...durations].slice(
    0,
    durations.length && MOST_MARKS,
  );
  return [...times, ...times.slice(0, MOST_MARKS).flatMap((time) => spans.map((span) => time + span))];
}

/** No list of instants is complete for a rule that changes gradually. These lie at and between its marks. */
function samplesIn(rule: unknown): number[] {
  const gradual = [...everyPart(rule)].filter((part) => {
    const { name = "" } = operationOf(part) ?? {};
    return (name === "fractional" || COMPARISONS.includes(name)) && readsTime(part) && timeReadBy(part) === "gradually";
  });
  const marks = [...new Set(gradual.flatMap(marksIn).filter(isSecond))].slice(0, MOST_MARKS).sort((a, b) => a - b);
  return marks
    .flatMap((mark, index) => [mark, Math.max(mark + 1, (mark + (marks[index + 1] ?? 0)) / 2)])
    .map(Math.floor);
}

/** In ascending order. */
export function instantsIn(rule: unknown): number[] {
  const isDate = (instant: number) => !Number.isNaN(new Date(instant).getTime());
  return [...new Set([...stepsIn(rule), ...samplesIn(rule)])]
    .map((second) => second * 1000)
    .filter(isDate)
    .sort((a, b) => a - b);
}
