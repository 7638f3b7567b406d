import type { Config, Outcome } from "../engine/types.js";
import { assertDefined, sameJson } from "../support/records.js";
import { formatCount, listWords, plural } from "../support/words.js";
import type { Work } from "../support/work.js";
import { assign } from "./assignment.js";
import { type Flag, flagIn, linkOnce } from "./flags.js";
import type { Audience, Population } from "./population.js";
import { valueLabel } from "./sentences.js";

/** Counts cover everyone; only this many users are named for a flag, and for a whole change. */
const NAMED_PER_FLAG = 250;
const NAMED_IN_ALL = 1500;

/** A variant as shown. Without the flag or environment, a program gets its own fallback: `variantIndex` -1. */
export interface Served {
  label: string;
  variantIndex: number;
}

export interface Transition {
  from: Served;
  to: Served;
  count: number;
}

/** Who gets another value from one flag in one environment. */
export interface Move {
  feature: string;
  environment: string;
  total: number;
  count: number;
  transitions: Transition[];
  /** `transition` is a position in `transitions`. */
  users: { key: string; name: string; transition: number }[];
}

export interface Impact {
  moves: Move[];
  /** Users who change in at least one flag. */
  count: number;
  total: number;
}

export function served(outcome: Pick<Outcome, "variant" | "variantIndex"> | undefined): Served {
  if (!outcome) return { label: "no flag", variantIndex: -1 };
  return { label: valueLabel(outcome.variant), variantIndex: outcome.variantIndex };
}

function* compare(before: Flag | undefined, after: Flag | undefined, population: Population) {
  const was = before && (yield* assign(before, population));
  const will = after && (yield* assign(after, population));
  const transitions: Transition[] = [];
  // Each pair of outcomes is compared once. -1 stands for no change.
  const known = new Map<number, number>();
  const byLabels = new Map<string, number>();
  const classify = (from: Outcome | undefined, to: Outcome | undefined) => {
    if (sameJson(from?.variant, to?.variant)) return -1;
    const pair = { from: served(from), to: served(to) };
    const labels = JSON.stringify(pair);
    if (!byLabels.has(labels)) byLabels.set(labels, transitions.push({ ...pair, count: 0 }) - 1);
    return assertDefined(byLabels.get(labels));
  };
  const movers: Move["users"] = [];
  for (let position = 0; position < population.users.length; position++) {
    const [from, to] = [was?.picks[position] ?? 0, will?.picks[position] ?? 0];
    const pair = from * (will?.outcomes.length ?? 1) + to;
    let transition = known.get(pair);
    if (transition === undefined) {
      transition = classify(was?.outcomes[from], will?.outcomes[to]);
      known.set(pair, transition);
      yield;
    }
    if (transition < 0) continue;
    assertDefined(transitions[transition]).count++;
    const { key, name } = assertDefined(population.users[position]);
    movers.push({ key, name, transition });
  }
  return { transitions, movers };
}

export function keysOfEither(a: object, b: object): string[] {
  return [...new Set([...Object.keys(a), ...Object.keys(b)])];
}

/** Exactly who would be served another value if `after` replaced `before`. */
export function* impactOf(before: Config, after: Config, audience: Audience): Work<Impact> {
  linkOnce(after, before);
  const moves: Move[] = [];
  const moved = new Map<Population, Set<string>>();
  let namesLeft = NAMED_IN_ALL;
  const environments = keysOfEither(after.environments, before.environments);
  for (const feature of keysOfEither(after.features, before.features)) {
    const population = audience.populationOf(feature);
    for (const environment of environments) {
      const was = flagIn(before, feature, environment);
      const will = flagIn(after, feature, environment);
      if (was?.linked === will?.linked) continue;
      const { transitions, movers } = yield* compare(was, will, population);
      if (movers.length === 0) continue;
      const keys = moved.get(population) ?? new Set();
      moved.set(population, keys);
      for (const { key } of movers) keys.add(key);
      const users = movers.slice(0, Math.min(NAMED_PER_FLAG, namesLeft));
      namesLeft -= users.length;
      moves.push({ feature, environment, total: population.users.length, count: movers.length, transitions, users });
    }
  }
  // Lessons' flags have users of their own, who are counted only when no other flag moves anyone.
  const counted = moved.has(audience.population) ? audience.population : [...moved.keys()][0];
  return { moves, count: (counted && moved.get(counted)?.size) ?? 0, total: counted?.users.length ?? 0 };
}

/** "14 of 105 users change: 12 false → true, 2 true → false" */
export function describeImpact({ moves, count, total }: Impact, tense: "present" | "past" = "present"): string {
  const [move, ...others] = moves;
  if (!move) return tense === "past" ? "Nobody’s variant changed" : "Nobody’s variant changes";
  const transitions = moves.flatMap((each) => each.transitions);
  if (transitions.every(({ from }) => from.variantIndex < 0)) {
    const labels = [...new Set(transitions.map(({ to }) => to.label))];
    return `All ${plural(total, "user")} ${tense === "past" ? "started" : "start"} with ${listWords(labels, "or", 4)}`;
  }
  const verb = tense === "past" ? "changed" : count === 1 ? "changes" : "change";
  const lead = `${formatCount(count)} of ${plural(total, "user")} ${verb}`;
  if (others.length > 0) {
    const flags = new Set(moves.map(({ feature }) => feature)).size;
    const environments = plural(new Set(moves.map(({ environment }) => environment)).size, "environment");
    return `${lead}, ${flags > 1 ? `across ${plural(flags, "flag")} ` : ""}in ${environments}`;
  }
  const parts = move.transitions
    .toSorted((a, b) => b.count - a.count)
    .map(({ from, to, count }) => `${formatCount(count)} ${from.label} → ${to.label}`);
  return `${lead}: ${parts.length > 5 ? listWords(parts, "and", 4) : parts.join(", ")}`;
}
