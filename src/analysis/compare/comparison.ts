// Who changes between two files. It takes users one at a time and keeps only counts and a few of them.

import type { Context } from "../../engine/types.js";
import { groupBy } from "../../support/records.js";
import { mapWork, type Work } from "../../support/work.js";
import type { FlagFile } from "../model/flag-file.js";
import type { ExampleUser, Search } from "../solver/search.js";
import type { PlacedEdit } from "./edits.js";
import { type Difference, type FlagPair, pairsOf, type Scope } from "./flag-pair.js";

const SAMPLES_A_MOVE = 3;

export interface ComparedUser {
  context: Context;
  name?: string | undefined;
}

export type OnChange = (user: ComparedUser, pair: FlagPair, difference: Difference) => void;

/** Those who go from one answer to another at one time. */
interface Move extends Difference {
  count: number;
  samples: ComparedUser[];
}

/** How many users were tried on one flag in one environment, and how many of them change at some time. */
export interface Tally {
  pair: FlagPair;
  total: number;
  count: number;
  moves: Map<string, Move>;
}

export class Comparison {
  private readonly tallies: Tally[];
  private readonly edited: Tally[];
  /** Given once example users have been tried. */
  search: Search | undefined;
  total = 0;
  count = 0;

  constructor(
    readonly before: FlagFile,
    readonly after: FlagFile,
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
      yield* tryAll(tally, yield* tally.pair.usersWhoMayChange(search, undefined, seen));
    for (const { tally, seen } of tallies) yield* tryAll(tally, yield* tally.pair.usersForEachRule(search, seen));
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
    const move = moves.get(id) ?? { ...difference, count: 0, samples: [] };
    moves.set(id, move);
    if (move.count++ < SAMPLES_A_MOVE) move.samples.push(user);
    this.onChange?.(user, pair, difference);
  }

  /** The flags that were edited, themselves or through what they need. Two tools' rules are not compared as written. */
  *editedFlags() {
    const isOneTool = this.before.engine?.tool === this.after.engine?.tool;
    for (const [feature, tallies] of groupBy(this.edited, ({ pair }) => pair.feature)) {
      const exists = [this.before, this.after].map(({ flagKeys }) => flagKeys.includes(feature));
      const edits: PlacedEdit[] = exists.includes(false)
        ? [{ flag: feature, edit: { kind: exists[1] ? "created" : "deleted" } }]
        : tallies.flatMap(({ pair }) => (isOneTool ? pair.edits() : []));
      yield { feature, tallies, edits };
    }
  }
}
