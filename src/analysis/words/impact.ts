// Who a change moves, in plain words.

import { formatCount, listWords, plural } from "../../support/words.js";
import type { Impact, Move } from "../compare/impact.js";
import type { Verdict } from "../groups/group.js";

type Tense = "present" | "past";

const usersOf = (total: number, areExamples = false) => plural(total, areExamples ? "example user" : "user");
const changeFor = (count: number) => (count === 1 ? "changes" : "change");

/** "3 of 105 users change" */
export function describeShare(count: number, total: number, areExamples = false, tense: Tense = "present"): string {
  return `${formatCount(count)} of ${usersOf(total, areExamples)} ${tense === "past" ? "changed" : changeFor(count)}`;
}

/** "14 of 105 users change: 12 false → true, 2 true → false". It says "Nobody" only where the verdict on everyone is `same`. */
export function describeImpact(impact: Impact, tense: Tense = "present", verdict?: Verdict): string {
  const { retiredKeys, moves } = impact;
  const warning = retiredKeys
    ? `, but programs that ask for ${listWords(retiredKeys, "or", 3)} get their fallback`
    : "";
  if (moves.length === 0 && !impact.later && verdict === "same")
    return `Nobody ${tense === "past" ? "changed" : "changes"}${warning}.`;
  return describeMoves(impact, tense, verdict) + warning + describeFollowers(moves, tense);
}

function describeFollowers(moves: Move[], tense: Tense): string {
  const followers = [...new Set(moves.flatMap(({ feature, isIndirect }) => (isIndirect ? feature : [])))];
  if (followers.length === 0) return "";
  const which = followers.length === 1 ? "which depends" : "which depend";
  return `. This ${tense === "past" ? "reached" : "reaches"} ${listWords(followers, "and", 3)}, ${which} on it`;
}

function describeMoves({ moves, count, total, later, onExamples }: Impact, tense: Tense, verdict?: Verdict): string {
  const nobody = onExamples ? "No example user" : "None of your users";
  const users = usersOf(total, onExamples);
  const [move, ...otherMoves] = moves;
  if (later) {
    const who = `${formatCount(later.count)} ${tense === "past" ? "would change" : changeFor(later.count)}`;
    return `${nobody} ${tense === "past" ? "changed then" : "changes now"}; ${who} on ${later.day}`;
  }
  if (!move) {
    const others = verdict === "changes" ? (tense === "past" ? "did" : "would") : tense === "past" ? "may have" : "may";
    return `${nobody} ${tense === "past" ? "changed" : "changes"}${verdict ? `, but others ${others}` : ""}`;
  }
  const flags = new Set(moves.map(({ feature }) => feature)).size;
  const transitions = moves.flatMap((each) => each.transitions);
  if (transitions.every(({ from }) => from.variantIndex < 0)) {
    const labels = [...new Set(transitions.map(({ to }) => to.label))];
    const start = tense === "past" ? "started" : total === 1 ? "starts" : "start";
    return `${total === 1 ? "The" : "All"} ${users} ${start} with ${flags > 1 ? plural(flags, "flag") : listWords(labels, "or", 4)}`;
  }
  const lead = describeShare(count, total, onExamples, tense);
  if (otherMoves.length > 0) {
    const environments = plural(new Set(moves.map(({ environment }) => environment)).size, "environment");
    return `${lead}, ${flags > 1 ? `across ${plural(flags, "flag")} ` : ""}in ${environments}`;
  }
  const parts = move.transitions
    .toSorted((a, b) => b.count - a.count)
    .map(({ from, to, count }) => `${formatCount(count)} ${from.label} → ${to.label}`);
  return `${lead}: ${parts.length > 5 ? listWords(parts, "and", 4) : parts.join(", ")}`;
}
