// What a whole population gets from a flag, worked out a rule at a time. A property test holds it equal to `getVariant`.
import type { PreparedResolution } from "../engine/resolutions.js";
import type { Outcome } from "../engine/types.js";
import type { Work } from "../support/work.js";
import { everyoneIn, type UserSet, usersMeeting } from "./columns.js";
import { costOf } from "./cost.js";
import type { Flag } from "./flags.js";
import type { Population, User } from "./population.js";

const UNPLACED = -1;

export class Assignment {
  readonly outcomes: Outcome[] = [];
  /** How many users get each of `outcomes`. */
  readonly counts: number[] = [];
  /** For each user, a position in `outcomes`. */
  readonly picks: Int16Array;

  constructor(private readonly users: readonly User[]) {
    this.picks = new Int16Array(users.length).fill(UNPLACED);
  }

  place(caught: UserSet, resolution: PreparedResolution): void {
    const { users, picks, counts } = this;
    const first = this.outcomes.length;
    this.outcomes.push(...resolution.outcomes);
    counts.push(...resolution.outcomes.map(() => 0));
    for (let position = 0; position < caught.length; position++) {
      const index = caught[position] as number;
      const user = users[index] as User;
      const pick = first + resolution.choose(user.context, user.key);
      picks[index] = pick;
      counts[pick] = (counts[pick] as number) + 1;
    }
  }

  /** Moves the users who have no outcome yet to the front of the set, and returns them. */
  dropPlaced(set: UserSet): UserSet {
    let count = 0;
    for (let position = 0; position < set.length; position++) {
      const user = set[position] as number;
      if (this.picks[user] === UNPLACED) set[count++] = user;
    }
    return set.subarray(0, count);
  }
}

export function* assign({ linked }: Flag, population: Population): Work<Assignment> {
  costOf(linked).validateForPopulation(population);
  yield;
  const { activeRules, defaultResolution } = linked.prepared;
  const assignment = new Assignment(population.users);
  let waiting = everyoneIn(population);
  for (const { conditions, resolution } of activeRules) {
    const caught = yield* usersMeeting(conditions, population, waiting);
    if (caught.length === 0) continue;
    assignment.place(caught, resolution);
    waiting = assignment.dropPlaced(waiting);
  }
  assignment.place(waiting, defaultResolution);
  return assignment;
}
