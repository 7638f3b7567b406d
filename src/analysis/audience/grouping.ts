// A population in groups, by the value of any input.
import { Input } from "../../engine/conditions.js";
import { assertDefined } from "../../support/records.js";
import { shorten } from "../../support/words.js";
import type { Work } from "../../support/work.js";
import { valueText } from "../words/sentences.js";
import type { Population, User } from "./population.js";

/** With more values than this, and hardly anyone sharing one, neighbouring values are put together. */
const MOST_SMALL_GROUPS = 24;
const FEWEST_SHARING = 3;
const RANGES = 10;
const LONGEST_ID = 100;

export interface Group {
  /** Names the group in a URL. */
  id: string;
  name: string;
  /** Positions in the population's `users`, in ascending order. */
  members: number[];
}

const collator = new Intl.Collator("en", { numeric: true });
const inNaturalOrder = ([a]: Bunch, [b]: Bunch) => Number(a) - Number(b) || collator.compare(a, b);

type Bunch = [value: string, members: number[]];

function* bunch({ users }: Population, valuesOf: (user: User) => string[]) {
  const byValue = new Map<string, number[]>();
  const without: number[] = [];
  for (const [position, user] of users.entries()) {
    if (position % 200 === 0) yield;
    const values = new Set(valuesOf(user));
    if (values.size === 0) without.push(position);
    for (const value of values) {
      if (!byValue.get(value)?.push(position)) byValue.set(value, [position]);
    }
  }
  return { bunches: [...byValue], without };
}

function inRanges(bunches: Bunch[]): Bunch[] {
  const size = Math.ceil(bunches.length / RANGES);
  return Array.from({ length: Math.ceil(bunches.length / size) }, (_, range) => {
    const part = bunches.slice(range * size, (range + 1) * size);
    const ends = new Set([part[0], part.at(-1)].map((end) => shorten(assertDefined(end)[0], 28)));
    return [[...ends].join(" to "), [...new Set(part.flatMap(([, members]) => members))].sort((a, b) => a - b)];
  });
}

function toGroups(bunches: Bunch[], without: number[]): Group[] {
  const all: Bunch[] = without.length > 0 ? [...bunches, [bunches.length > 0 ? "(no value)" : "", without]] : bunches;
  const taken = new Set<string>();
  return all.map(([value, members], position) => {
    const id = value && value.length <= LONGEST_ID && !taken.has(value) ? value.toWellFormed() : `#${position + 1}`;
    taken.add(id);
    return { id, name: shorten(value), members };
  });
}

export const oneGroup = ({ users }: Population): Group[] => toGroups([], [...users.keys()]);

/** By the users' own group, such as their company. */
export function* usualGroups(population: Population): Work<Group[]> {
  const { bunches, without } = yield* bunch(population, ({ group }) => (group ? [group] : []));
  return toGroups(bunches, without);
}

/** A user whose value is a list is in the group of each item. Those without a value come last. */
export function* groupsBy(population: Population, name: string): Work<Group[]> {
  const input = new Input(name);
  const { bunches, without } = yield* bunch(population, ({ context }) =>
    [input.read(context) ?? []].flat().map(valueText),
  );
  bunches.sort(inNaturalOrder);
  const places = bunches.reduce((sum, [, members]) => sum + members.length, 0);
  const isScattered = bunches.length > MOST_SMALL_GROUPS && places < bunches.length * FEWEST_SHARING;
  return toGroups(isScattered ? inRanges(bunches) : bunches, without);
}
