// One flag in two files, and who gets different answers from them.
import type { Context } from "../../engine/types.js";
import { sameJson, unionOf } from "../../support/records.js";
import type { Work } from "../../support/work.js";
import { instantsOf } from "../config/flags.js";
import { type Answer, type FileFlag, type FlagFile, NO_FLAG } from "../model/flag-file.js";
import type { Route } from "../solver/flag-logic.js";
import { ALWAYS, type Logic } from "../solver/logic.js";
import type { ExampleUser, Probe, Search } from "../solver/search.js";

export interface Scope {
  feature?: string | undefined;
  environment?: string | undefined;
  /** In milliseconds since 1970. */
  at: number;
  /** Leaves out the later steps of schedules. */
  isOnlyAt?: boolean;
}

export interface Difference {
  from: Answer;
  to: Answer;
  /** For a change that starts later. */
  at?: number;
}

const NO_ROUTES: Route[] = [{ when: ALWAYS, value: undefined, name: "no flag" }];
const NONE: readonly Difference[] = [];

/** The scope's instant, then each later one at which any of the flags may change. */
export function instantsFrom(
  { at, isOnlyAt }: Scope,
  flags: ({ instants: readonly number[] } | undefined)[],
): number[] {
  return isOnlyAt ? [at] : [at, ...instantsOf(flags).filter((instant) => instant > at)];
}

export class FlagPair {
  readonly instants: number[];
  private readonly verdicts = new Map<Answer, Map<Answer, boolean>>();

  constructor(
    readonly feature: string,
    readonly environment: string | undefined,
    readonly before: FileFlag | undefined,
    readonly after: FileFlag | undefined,
    scope: Scope,
  ) {
    this.instants = instantsFrom(scope, [before, after]);
  }

  get isEdited(): boolean {
    return !(this.before && this.after?.isSameAs(this.before));
  }

  /** Values can be large, so each two answers are compared once. */
  private areAlike(a: Answer, b: Answer): boolean {
    if (typeof a.value !== "object") return a.value === b.value;
    const known = this.verdicts.get(a) ?? new Map<Answer, boolean>();
    const verdict = known.get(b) ?? sameJson(a.value, b.value);
    this.verdicts.set(a, known.set(b, verdict));
    return verdict;
  }

  /** Each change for one user, at the instant that it starts. Both answers come from the files' own engines. */
  differencesFor(context: Context): readonly Difference[] {
    let differences = NONE;
    let last: Difference | undefined;
    for (const at of this.instants) {
      const from = this.before?.answer(context, at) ?? NO_FLAG;
      const to = this.after?.answer(context, at) ?? NO_FLAG;
      if (this.areAlike(from, to)) last = undefined;
      else if (!last || !this.areAlike(last.from, from) || !this.areAlike(last.to, to)) {
        last = { from, to, ...(at !== this.instants[0] && { at }) };
        differences = [...differences, last];
      }
    }
    return differences;
  }

  /** Each route of one file with each route of the other that serves something else. */
  private *disagreements(logic: Logic): Generator<Probe> {
    for (const at of this.instants) {
      const [was = [], will = []] = [this.before, this.after].map((flag) => flag?.routes(logic, at) ?? NO_ROUTES);
      const notIn = (routes: Route[]) => {
        const values = new Map(routes.map(({ when, value }) => [when, value]));
        return ({ when, value }: Route) => !values.has(when) || !sameJson(values.get(when), value);
      };
      const changed = will.filter(notIn(was));
      for (const from of was.filter(notIn(will))) {
        for (const to of changed) {
          if (sameJson(from.value, to.value)) continue;
          const name = from.name === to.name ? `served by ${to.name}` : `${from.name} before, ${to.name} after`;
          yield { goal: logic.all([from.when, to.when]), name };
        }
      }
    }
  }

  /** Example users on whom the files may disagree. `differencesFor` has the last word. */
  disputedUsers(search: Search, most?: number, seen?: Set<string>): Work<ExampleUser[]> {
    return search.users(this.disagreements(search.logic), most, seen);
  }

  private *probes(logic: Logic): Generator<Probe> {
    for (const at of this.instants) for (const flag of [this.after, this.before]) yield* flag?.probes(logic, at) ?? [];
  }

  /** Example users who tell the rules of either file apart. */
  tellingUsers(search: Search, seen?: Set<string>): Work<ExampleUser[]> {
    return search.users(this.probes(search.logic), undefined, seen);
  }
}

/** Every flag and environment in scope that either file has, in the order of the later file. */
export function pairsOf(before: FlagFile, after: FlagFile, scope: Scope): FlagPair[] {
  const inScope = (only: string | undefined) => (key: string) => only === undefined || key === only;
  const environments =
    before.environments || after.environments
      ? unionOf(after.environments, before.environments).filter(inScope(scope.environment))
      : [undefined];
  return unionOf(after.flagKeys, before.flagKeys)
    .filter(inScope(scope.feature))
    .flatMap((feature) =>
      environments.flatMap((environment) => {
        const [was, will] = [before.flag(feature, environment), after.flag(feature, environment)];
        return was || will ? [new FlagPair(feature, environment, was, will, scope)] : [];
      }),
    );
}
