// Makes example users. Its bounds count steps of about 10 ns and not time, so that its results are the same everywhere.
import { OPERATORS } from "../../engine/operators.js";
import type { Condition, Context } from "../../engine/types.js";
import type { Work } from "../../support/work.js";
import { withTargetingKey } from "../audience/population.js";
import { type Formula, Logic, NEVER } from "./logic.js";
import { Solver } from "./solver.js";

export const SEARCH_STEPS = { forOneUser: 5_000_000, onAPage: 100_000_000, inACommand: 1_000_000_000 };
const STEPS_TO_START = 300;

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
  /** Flat, with a key that is text. */
  context: Context & { key: string };
}

export interface Shortfall {
  isCutShort: boolean;
  /** Conditions that no value could be made for. */
  unmet: Condition[];
}

class OutOfSteps extends Error {}
const OUT_OF_STEPS = new OutOfSteps();

export class Search {
  readonly logic = new Logic();
  isCutShort = false;
  private readonly unmet = new Set<Condition>();
  private readonly inspected = new Set<Formula>();
  private made = 0;

  constructor(private stepsLeft = SEARCH_STEPS.onAPage) {}

  get isSpent(): boolean {
    this.isCutShort ||= this.stepsLeft <= 0;
    return this.stepsLeft <= 0;
  }

  private solve(goal: Formula, key: string) {
    if (goal === NEVER || this.isSpent) return undefined;
    const floor = Math.max(0, this.stepsLeft - SEARCH_STEPS.forOneUser);
    const spend = (steps: number) => {
      this.stepsLeft = Math.max(floor, this.stepsLeft - steps);
      if (this.stepsLeft === floor) throw OUT_OF_STEPS;
    };
    try {
      spend(STEPS_TO_START);
      return new Solver(this.logic, spend, key).solve(goal);
    } catch (error) {
      // A very long chain of guesses can also exhaust the stack.
      if (!(error instanceof OutOfSteps || error instanceof RangeError)) throw error;
      this.isCutShort = true;
      return undefined;
    }
  }

  /** Notes each pattern in a formula that it has no text for, since a user may hide behind it. */
  private *inspect(goal: Formula): Work<void> {
    const waiting = [Math.abs(goal)];
    for (let formula = waiting.pop(); formula !== undefined; formula = waiting.pop()) {
      if (this.inspected.has(formula)) continue;
      this.inspected.add(formula);
      const node = this.logic.nodeOf(formula);
      if ("parts" in node) waiting.push(...node.parts.map(Math.abs));
      if (!("like" in node) || OPERATORS[node.like.operator].kind !== "pattern") continue;
      yield;
      const matching = OPERATORS[node.like.operator].negated ? -formula : formula;
      const goal = this.logic.all([matching, -this.logic.isMissing(node.input)]);
      if (!this.solve(goal, "example") && !this.isSpent) this.unmet.add(node.like);
    }
  }

  /** A user for each probe that has one, without repeats. `seen` may be shared with other calls. */
  *users(probes: Iterable<Probe>, most = Number.POSITIVE_INFINITY, seen = new Set<string>()): Work<ExampleUser[]> {
    const users: ExampleUser[] = [];
    for (const { goal, name, otherwise = NEVER } of probes) {
      yield;
      if (users.length >= most || this.isSpent) break;
      if (seen.has(String(goal)) && goal !== NEVER) continue;
      seen.add(String(goal));
      yield* this.inspect(goal);
      const ownKey = `example-${this.made + 1}`;
      const found = this.solve(goal, ownKey) ?? this.solve(otherwise, ownKey);
      if (!found) continue;
      const inputs = [...found].flatMap(([input, { value }]) => (value === undefined ? [] : [[input, value] as const]));
      const likeness = JSON.stringify(inputs.toSorted(([a], [b]) => (a < b ? -1 : 1)));
      if (seen.has(likeness)) continue;
      seen.add(likeness);
      this.made++;
      users.push({ name, context: withTargetingKey({ key: ownKey, ...Object.fromEntries(inputs) }) });
    }
    return users;
  }

  /** What the search could not do. */
  get shortfall(): Shortfall {
    return { isCutShort: this.isCutShort, unmet: [...this.unmet] };
  }
}
