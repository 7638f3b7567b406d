// Who changes between two files. It takes users one at a time and keeps only counts and a few of them.

import type { Context } from "../../engine/types.js";
import { unionOf } from "../../support/records.js";
import { plural } from "../../support/words.js";
import { mapWork, type Work } from "../../support/work.js";
import { type Answer, type FlagFile, shownContext } from "../model/flag-file.js";
import type { ExampleUser, Search } from "../solver/search.js";
import { describeShare } from "../words/impact.js";
import { type Difference, type FlagPair, pairsOf, type Scope } from "./flag-pair.js";

const SAMPLES_A_MOVE = 3;

type Shown = Pick<Answer, "label" | "variantIndex">;

export interface Sample {
  key: string;
  /** Example users and those of a population have one. */
  name?: string;
  /** For an example user, as the engine is given it. */
  context?: Context;
  /** These complete "… because", and are absent where the file lacks the flag. */
  reasonBefore?: string;
  reasonAfter?: string;
}

export interface ComparedMove {
  from: Shown;
  to: Shown;
  at?: number;
  count: number;
  samples: Sample[];
}

export interface ComparedEnvironment {
  /** Absent when neither file has environments. */
  environment?: string;
  /** How many users were tried here, and how many of them change at some time. */
  total: number;
  count: number;
  moves: ComparedMove[];
}

/** Plain data, so that it can leave a worker thread. */
export interface Report {
  /** The flags that were edited, themselves or through what they need. */
  flags: { feature: string; edits: string[]; environments: ComparedEnvironment[] }[];
  total: number;
  count: number;
  usesExamples: boolean;
  /** "3 of 105 users change." */
  summary: string;
  notes: string[];
}

export interface ComparedUser {
  context: Context;
  name?: string | undefined;
}

export type OnChange = (user: ComparedUser, pair: FlagPair, difference: Difference) => void;

interface Tally {
  pair: FlagPair;
  total: number;
  count: number;
  moves: Map<string, ComparedMove>;
}

/** "3 of 105 users change" */
export function describeCount({ total, count }: { total: number; count: number }, usesExamples: boolean): string {
  if (count > 0) return describeShare(count, total, usesExamples);
  const users = plural(total, usesExamples ? "example user" : "user");
  return total === 1 ? `the ${users} does not change` : `none of the ${users} changes`;
}

export class Comparison {
  private readonly tallies: Tally[];
  private readonly edited: Tally[];
  private search: Search | undefined;
  private total = 0;
  private count = 0;

  constructor(
    private readonly before: FlagFile,
    private readonly after: FlagFile,
    scope: Scope,
    private readonly onChange?: OnChange,
  ) {
    this.tallies = pairsOf(before, after, scope).map((pair) => ({ pair, total: 0, count: 0, moves: new Map() }));
    this.edited = this.tallies.filter(({ pair }) => pair.isEdited);
  }

  /** Tries a user on every edited flag. The context has been through `withTargetingKey`. */
  take(user: ComparedUser): void {
    this.tryOn(this.edited, user);
  }

  /** Tries each edited flag on example users of its own. Disagreements are looked for first, in case steps run out. */
  *takeExamples(search: Search): Work<void> {
    this.search = search;
    const tallies = (this.edited.length > 0 ? this.edited : this.tallies).map((tally) => ({
      tally,
      seen: new Set<string>(),
    }));
    const tryAll = (tally: Tally, users: ExampleUser[]) => mapWork(users, (user) => this.tryOn([tally], user));
    for (const { tally, seen } of tallies)
      yield* tryAll(tally, yield* tally.pair.disputedUsers(search, undefined, seen));
    for (const { tally, seen } of tallies) yield* tryAll(tally, yield* tally.pair.tellingUsers(search, seen));
  }

  private tryOn(tallies: Tally[], user: ComparedUser): void {
    let changes = false;
    for (const tally of tallies) {
      tally.total++;
      const differences = tally.pair.differencesFor(user.context);
      if (differences.length === 0) continue;
      changes = true;
      tally.count++;
      for (const difference of differences) this.record(tally, user, difference);
    }
    this.total++;
    if (changes) this.count++;
  }

  private record({ pair, moves }: Tally, user: ComparedUser, difference: Difference): void {
    const { from, to, at } = difference;
    const id = `${at} ${from.variantIndex} ${to.variantIndex} ${from.label}\n${to.label}`;
    let move = moves.get(id);
    if (!move) {
      const shown = ({ label, variantIndex }: Answer) => ({ label, variantIndex });
      move = { from: shown(from), to: shown(to), ...(at !== undefined && { at }), count: 0, samples: [] };
      moves.set(id, move);
    }
    if (move.count++ < SAMPLES_A_MOVE) move.samples.push(this.sampleOf(pair, user, at));
    this.onChange?.(user, pair, difference);
  }

  private sampleOf(
    { before, after, instants }: FlagPair,
    { context, name }: ComparedUser,
    at = instants[0] ?? 0,
  ): Sample {
    return {
      key: String(context.key),
      ...(name !== undefined && { name }),
      ...(this.search && { context: shownContext(context, this.after, this.before) }),
      ...(before && { reasonBefore: before.reason(context, at) }),
      ...(after && { reasonAfter: after.reason(context, at) }),
    };
  }

  report(): Report {
    const byFeature = new Map<string, ComparedEnvironment[]>();
    for (const { pair, total, count, moves } of this.edited) {
      const { feature, environment } = pair;
      const sorted = [...moves.values()].sort((a, b) => (a.at ?? 0) - (b.at ?? 0) || b.count - a.count);
      const compared = { ...(environment !== undefined && { environment }), total, count, moves: sorted };
      byFeature.set(feature, [...(byFeature.get(feature) ?? []), compared]);
    }
    const flags = [...byFeature].flatMap(([feature, environments]) => {
      const edits = this.after.editsSince(this.before, feature);
      return edits.length > 0 || environments.some(({ count }) => count > 0) ? [{ feature, edits, environments }] : [];
    });
    const { total, count, search } = this;
    return {
      flags,
      total,
      count,
      usesExamples: search !== undefined,
      summary: `${count === 0 ? "No change found: " : ""}${describeCount({ total, count }, search !== undefined)}.`,
      notes: unionOf(this.before.notes, this.after.notes, search?.notes),
    };
  }
}
