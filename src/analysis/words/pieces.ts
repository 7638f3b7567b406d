// A model's rules as the pieces of sentences, so that a page can set inputs, values and variants apart.

import { capitalised, formatCount, shorten } from "../../support/words.js";
import type { Branch, Decision, Leaf, Predicate, Split } from "../model/model.js";
import { conjuncts, type Model } from "../model/walk.js";
import {
  describeDecision,
  describePredicate,
  describeStart,
  percent,
  type ShownAnswer,
  shownAnswer,
  shownCondition,
  splitSubject,
  splitToldIn,
} from "./model.js";
import { operatorPhrase, valueLabel, wantedLabel } from "./sentences.js";

const MOST_VALUES = 8;
const MOST_PIECES = 80;
const LONGEST_TEXT = 300;

/** Plain text brings its own spaces. */
export type Piece =
  { kind: "text" | "input" | "value" | "share"; text: string } | { kind: "answer"; answer: ShownAnswer };
type Pieces = Generator<Piece>;

const text = (words: string): Piece => ({ kind: "text", text: shorten(words, LONGEST_TEXT) });

function* leafPieces(leaf: Leaf): Pieces {
  const isInOwnTerms = leaf.kind === "test" && leaf.text !== undefined;
  const like = isInOwnTerms ? leaf.form && !leaf.isUnlike && !leaf.readsList && leaf.like : shownCondition(leaf);
  if (!like) return yield text(describePredicate(leaf));
  yield leaf.kind === "segment" ? text("the user") : { kind: "input", text: shorten(like.input, 100) };
  yield text(` ${operatorPhrase(like)}`);
  const values = like.operator === "Exists" ? [] : like.values;
  // Other tools, and conditions on flags, tell "8" from 8.
  const label = isInOwnTerms || leaf.kind === "flag" ? valueLabel : wantedLabel;
  for (const value of values.slice(0, MOST_VALUES)) yield* [text(" "), { kind: "value", text: label(value) } as const];
  if (values.length > MOST_VALUES) yield text(` or ${formatCount(values.length - MOST_VALUES)} more`);
  if (isInOwnTerms && leaf.form?.kind === "text" && !leaf.form.mindsCase) yield text(" (ignoring case)");
}

function* bracketed(pieces: Pieces): Pieces {
  yield text("(");
  yield* pieces;
  yield text(")");
}

function* predicatePieces(predicate: Predicate): Pieces {
  if (predicate.kind === "not") {
    yield text("not ");
    return yield* bracketed(predicatePieces(predicate.part));
  }
  if (!("parts" in predicate)) return yield* leafPieces(predicate);
  const { kind, parts } = predicate;
  if (parts.length === 0) yield text(describePredicate(predicate));
  for (const [position, part] of parts.entries()) {
    if (position > 0) yield text(kind === "all" ? " and " : " or ");
    const isGroup = parts.length > 1 && "parts" in part && part.parts.length > 0;
    yield* isGroup ? bracketed(predicatePieces(part)) : predicatePieces(part);
  }
}

/** A decision within another. */
const innerPieces = (decision: Decision) =>
  decision.kind === "serve" ? decisionPieces(decision) : bracketed(decisionPieces(decision));

function* sharePieces({ shares }: Split): Pieces {
  for (const [position, { start, end, gives }] of shares.entries()) {
    if (position > 0) yield text(", ");
    yield { kind: "share", text: `${percent(end - start)}%` };
    yield* innerPieces(gives);
  }
}

function* splitPieces(split: Split): Pieces {
  yield* sharePieces(split);
  const subject = splitSubject(split.by);
  if (subject !== undefined) yield* [text(" by "), { kind: "input", text: shorten(subject, 100) } as const];
}

function* decisionPieces(decision: Decision): Pieces {
  if (decision.kind === "serve") return yield { kind: "answer", answer: shownAnswer(decision.answer) };
  if (decision.kind === "unknown") return yield text(describeDecision(decision));
  if (decision.kind === "split") return yield* splitPieces(decision);
  if (decision.kind === "rules") {
    for (const { when, gives } of decision.rules) {
      yield* innerPieces(gives);
      yield text(" if ");
      yield* predicatePieces(when);
      yield text(", or else ");
    }
    return yield* innerPieces(decision.otherwise);
  }
  for (const [position, { written, gives }] of decision.steps.entries()) {
    if (position > 0) yield text(", then ");
    yield* innerPieces(gives);
    if (written) yield text(` from ${describeStart(written)}`);
  }
}

function* branchPieces(branch: Branch, isInSegment: boolean): Pieces {
  const { when, requires, gives } = branch;
  const isForAll = !requires && when.kind === "all" && conjuncts(when).length === 0;
  yield text(isForAll ? "For everyone" : requires ? "Unless " : "If ");
  if (!isForAll) yield* predicatePieces(requires ?? when);
  if (isInSegment) return yield text(", the user is in this segment");
  yield text(", serve ");
  const split = splitToldIn(branch);
  yield* split ? sharePieces(split) : decisionPieces(gives);
}

/** A model's parts can be shared many times over, so no more pieces are made than are shown. */
function sentence(pieces: Pieces): Piece[] {
  const kept: Piece[] = [];
  for (const piece of pieces) {
    if (kept.length === MOST_PIECES) return [...kept, text(" … (cut short)")];
    kept.push(piece);
  }
  return kept;
}

/** The first rules of a flag, or of a segment, whose rules serve nothing. */
export function rulesInPieces(model: Model, mostRules: number, isSegment = false) {
  return {
    rules: model.rules.slice(0, mostRules).map((rule, position) => ({
      /** Empty where its position says it all. */
      name: rule.name === `rule ${position + 1}` ? "" : shorten(capitalised(rule.name ?? ""), 100),
      note: shorten(rule.note ?? "", LONGEST_TEXT),
      sentence: sentence(branchPieces(rule, isSegment)),
    })),
    ruleCount: model.rules.length,
    otherwise: isSegment ? undefined : sentence(decisionPieces(model.otherwise)),
    whileOff: model.whileOff && sentence(decisionPieces(model.whileOff)),
  };
}
