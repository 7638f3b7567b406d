// The rules of some of a file's flags, and of the segments that they name, as plain data that can leave the worker.

import type { FlagModel } from "../analysis/model/model.js";
import { dependenciesOf } from "../analysis/model/walk.js";
import { shownAnswer } from "../analysis/words/model.js";
import { type Piece, rulesInPieces } from "../analysis/words/pieces.js";

/** On the whole page, so a flag that is shown alone has more of them. */
const MOST_RULES = 200;
const MOST_SEGMENTS = 10;

const shownPieces = (pieces: Piece[]) =>
  pieces.map((piece) => (piece.kind === "answer" ? { ...piece, answer: shownAnswer(piece.answer) } : piece));
export type ShownPieces = ReturnType<typeof shownPieces>;

function shownRules(key: string, { rules, ruleCount, otherwise, whileOff }: ReturnType<typeof rulesInPieces>) {
  return {
    key,
    ruleCount,
    rules: rules.map((rule) => ({ ...rule, sentence: shownPieces(rule.sentence) })),
    otherwise: otherwise && shownPieces(otherwise),
    whileOff: whileOff && shownPieces(whileOff),
  };
}
export type ShownRules = ReturnType<typeof shownRules>;

export function rulesOf(flags: readonly { key: string; model: FlagModel }[]) {
  const named = [...new Set(flags.flatMap(({ model }) => [...dependenciesOf(model).segments]))];
  const segments = named.slice(0, MOST_SEGMENTS);
  const most = Math.floor(MOST_RULES / (flags.length + segments.length));
  return {
    flags: flags.map(({ key, model }) => shownRules(key, rulesInPieces(model, most))),
    segments: segments.map((model) => shownRules(model.key, rulesInPieces(model, most, true))),
    moreSegments: named.length - segments.length,
  };
}
