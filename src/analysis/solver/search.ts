// Makes example users, one for each probe and none twice.
import type { Work } from "../../support/work.js";
import { type Formula, NEVER } from "./logic.js";
import { Solver, type Someone } from "./solver.js";

export const SEARCH_STEPS = { onAPage: 100_000_000, inACommand: 1_000_000_000 };

/** Someone to look for, and what to call them. */
export interface Probe {
  goal: Formula;
  name: string;
  /** Looked for instead if nobody meets the goal. */
  otherwise?: Formula;
  /** Looks for someone whom a rule catches, who matters most where not everyone can be kept. */
  isCatch?: boolean;
}

export interface ExampleUser {
  /** Why the user exists: "just under 250 seats". */
  name: string;
  context: Someone;
}

export class Search extends Solver {
  /** For some probe, nobody was found and yet someone may exist. */
  isUnsure = false;
  private made = 0;

  constructor(steps = SEARCH_STEPS.onAPage) {
    super(steps);
  }

  /** A user for each probe that has one, without repeats. `seen` may be shared with other calls. */
  *users(probes: Iterable<Probe>, seen = new Set<string>()): Work<ExampleUser[]> {
    const users: ExampleUser[] = [];
    for (const { goal, name, otherwise = NEVER } of probes) {
      yield;
      if (this.isSpent) break;
      if (seen.has(String(goal)) && goal !== NEVER) continue;
      seen.add(String(goal));
      const ownKey = `example-${this.made + 1}`;
      const found = this.find(goal, ownKey);
      this.isUnsure ||= found === "unknown";
      const context = typeof found === "object" ? found : this.find(otherwise, ownKey);
      if (typeof context === "string") continue;
      const inputs = Object.entries(context).map(([input, value]) => [input, value === ownKey ? undefined : value]);
      const likeness = JSON.stringify(inputs.sort());
      if (seen.has(likeness)) continue;
      seen.add(likeness);
      this.made++;
      users.push({ name, context });
    }
    return users;
  }
}
