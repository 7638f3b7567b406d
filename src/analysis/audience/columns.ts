// A population by input instead of by user, so that a condition is tested once for each distinct value.
import type { InputCondition } from "../../engine/conditions.js";
import { Readings } from "../../engine/scales.js";
import type { Work } from "../../support/work.js";
import { stepsToTest, usersPerPause } from "../config/cost.js";
import { inputOf, type Population } from "./population.js";

/** Positions in a population's `users`, in ascending order. */
export type UserSet = Uint32Array;

interface Column {
  values: unknown[];
  /** For each user, a position in `values`. */
  codes: Uint32Array;
  readings: Readings;
}

const columnsByPopulation = new WeakMap<Population, Map<string, Column>>();

function columnOf(population: Population, { input }: InputCondition): Column {
  const columns = columnsByPopulation.get(population) ?? new Map<string, Column>();
  columnsByPopulation.set(population, columns);
  let column = columns.get(input.name);
  if (!column) {
    const known = new Map<unknown, number>();
    const codes = Uint32Array.from(population.users, ({ context }) => {
      const value = input.read(context);
      return known.get(value) ?? known.set(value, known.size).size - 1;
    });
    column = { values: [...known.keys()], codes, readings: new Readings() };
    columns.set(input.name, column);
  }
  return column;
}

export function everyoneIn({ users }: Population): UserSet {
  const everyone = new Uint32Array(users.length);
  for (let user = 0; user < everyone.length; user++) everyone[user] = user;
  return everyone;
}

/** `some` must be a part of `users`. */
export function without(users: UserSet, some: UserSet): UserSet {
  const rest = new Uint32Array(users.length - some.length);
  for (let position = 0, skipped = 0; position < users.length; position++) {
    if (users[position] === some[skipped]) skipped++;
    else rest[position - skipped] = users[position] as number;
  }
  return rest;
}

const [UNTESTED, HOLDS, FAILS] = [0, 1, 2];

/** Collects the users who meet one condition, a batch at a time. */
class Sieve {
  private readonly verdicts: Uint8Array;
  private readonly kept: UserSet;
  private count = 0;

  constructor(
    private readonly condition: InputCondition,
    private readonly column: Column,
    room: number,
  ) {
    this.verdicts = new Uint8Array(column.values.length);
    this.kept = new Uint32Array(room);
  }

  sift(users: UserSet): void {
    const { condition, verdicts, kept } = this;
    const { values, codes, readings } = this.column;
    for (let position = 0; position < users.length; position++) {
      const user = users[position] as number;
      const code = codes[user] as number;
      if (verdicts[code] === UNTESTED) verdicts[code] = condition.accepts(values[code], readings) ? HOLDS : FAILS;
      if (verdicts[code] === HOLDS) kept[this.count++] = user;
    }
  }

  get result(): UserSet {
    return this.kept.subarray(0, this.count);
  }
}

/** Those of `users` who meet the condition. */
export function* usersMeeting(condition: InputCondition, population: Population, users: UserSet): Work<UserSet> {
  const size = inputOf(population, condition.input.name)?.size;
  if (!size) return condition.accepts(undefined) ? users : users.subarray(0, 0);
  const sieve = new Sieve(condition, columnOf(population, condition), users.length);
  const batch = usersPerPause(stepsToTest(condition.source, size));
  for (let start = 0; start < users.length; start += batch) {
    yield;
    sieve.sift(users.subarray(start, start + batch));
  }
  return sieve.result;
}
