import { describeImpact, type Impact } from "../../analysis/impact.js";
import { environmentName } from "../../analysis/sentences.js";
import type { Config } from "../../engine/types.js";
import { explainLink } from "./people.js";
import { swatchFor } from "./swatch.js";

const MOST_MOVES = 60;
const MOST_TRANSITIONS = 20;

/** Who changes, for the summary and its list. Past impact has no links, since today's explanation may differ. */
export function impactModel(impact: Impact | undefined, config: Config, tense: "present" | "past" = "present") {
  if (!impact) return { sentence: "There is too much here to count who changes", moves: [], moreMoves: 0 };
  const moves = impact.moves.slice(0, MOST_MOVES).map((move) => ({
    title: `${move.feature} in ${environmentName(config, move.environment)}`,
    moreTransitions: Math.max(0, move.transitions.length - MOST_TRANSITIONS),
    transitions: move.transitions.slice(0, MOST_TRANSITIONS).map(({ from, to, count }, position) => {
      const isExplained = tense === "present" && from.variantIndex >= 0;
      const users = move.users
        .filter(({ transition }) => transition === position)
        .map(({ key, name }) => ({ name, href: isExplained && explainLink(move.feature, move.environment, key) }));
      return { from: swatchFor(from), to: swatchFor(to), count, users, unnamed: count - users.length };
    }),
  }));
  return { sentence: describeImpact(impact, tense), moves, moreMoves: impact.moves.length - moves.length };
}
