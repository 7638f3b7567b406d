// The example user whom a change would move, for when it moves none of the reader's own.
import type { Config } from "../../engine/types.js";
import type { Work } from "../../support/work.js";
import { configFlag } from "../model/file-flag.js";
import type { ExampleUser, Search } from "../solver/search.js";
import { type Difference, FlagPair, type Scope } from "./flag-pair.js";
import { comparedFlags } from "./impact.js";

export interface ExampleChange extends ExampleUser, Difference {
  feature: string;
  /** Another key than `feature` after a rename. */
  savedFeature: string | undefined;
  environment: string;
}

/** Stops at the first one whom the engine confirms. Throws TooMuchWork. */
export function* firstExampleChange(
  before: Config,
  after: Config,
  scope: Scope,
  search: Search,
): Work<ExampleChange | undefined> {
  for (const { feature, environment, was, will } of comparedFlags(before, after, scope.at)) {
    const [saved, drafted] = [was, will].map((flag) => flag && configFlag(flag.linked, true));
    const pair = new FlagPair(feature, environment, saved, drafted, scope);
    const seen = new Set<string>();
    for (;;) {
      const [user] = yield* pair.usersWhoMayChange(search, 1, seen);
      if (!user) break;
      const [difference] = pair.differencesFor(user.context);
      if (difference) return { ...user, ...difference, feature, savedFeature: was?.key, environment };
    }
    if (search.isSpent) break;
  }
  return undefined;
}
