// Finds the shortest text that passes some text tests and fails others, or shows that there is none. It runs all their
// automata side by side, breadth first, on one character from each class that any of them tells apart.
import { foldText } from "../../engine/values.js";
import { patternSize } from "../../format/patterns.js";
import { memoize } from "../../support/memoize.js";
import type { TextForm } from "../model/model.js";
import {
  type Automaton,
  byCodeUnit,
  FAILED,
  PASSED,
  patternAutomaton,
  type State,
  StateTable,
  textAutomaton,
} from "./automata.js";

export type Spend = (steps: number) => void;

export interface WantedText {
  form: TextForm;
  /** Whether one of its values must be found. */
  passes: boolean;
}

/** Past this, the automata are taken to explode. */
const MOST_STEPS = 4_000_000;
const STEPS_A_MOVE = 100;
const LAST_CODE = 0x10ffff;
/** Tried in this order, so that the text found is one that a person might write. */
const ASCII = [
  ...new Set([
    ..."abcdefghijklmnopqrstuvwxyz1234567890-._@ABCDEFGHIJKLMNOPQRSTUVWXYZ",
    ...Array.from({ length: 128 }, (_, code) => String.fromCharCode((code + 33) % 128)),
  ]),
];

const automataOf = memoize(({ match, values, mindsCase, isByCodeUnit }: TextForm): Automaton[] =>
  match === "pattern"
    ? values.map(patternAutomaton).map((each) => (isByCodeUnit ? byCodeUnit(each) : each))
    : [textAutomaton(match, mindsCase ? values : values.map(foldText), mindsCase)],
);

const stepsToBuild = ({ match, values }: TextForm) =>
  values.reduce((steps, value) => steps + (match === "pattern" ? 50 * patternSize(value) : 10 * value.length), 0);

/** A character from `start` up to `end`. Folding normalises text, so where it is in play only NFC is looked at. */
function characterIn(start: number, end: number, mustBeNormal: boolean): string | undefined {
  const some = Array.from({ length: Math.min(end - start, 40) }, (_, offset) => String.fromCodePoint(start + offset));
  some.push(String.fromCodePoint(end - 1));
  const normal = some.filter((character) => character.normalize() === character);
  const usable = normal.length > 0 || (mustBeNormal && end - start <= 40) ? normal : some;
  return usable.find((character) => /\p{L}/u.test(character)) ?? usable[0];
}

function alphabetOf(automata: Automaton[], mustBeNormal: boolean, spend: Spend): string[] {
  const cuts = new Set([128, LAST_CODE + 1, ...automata.flatMap(({ boundaries }) => boundaries)]);
  const sorted = [...cuts].filter((code) => code >= 128).sort((a, b) => a - b);
  spend(sorted.length * 500 + (sorted.length + 200) * automata.length * 25);
  const others = sorted
    .slice(1)
    .flatMap((end, position) => characterIn(sorted[position] as number, end, mustBeNormal) ?? []);
  const byClass = new Map<string, string>();
  for (const character of [...ASCII, ...others]) {
    const id = automata.map((automaton) => automaton.classOf(character)).join("\n");
    if (!byClass.has(id)) byClass.set(id, character);
  }
  return [...byClass.values()];
}

const stepsToMove = ({ name, row }: State) => (row ? STEPS_A_MOVE / 10 : STEPS_A_MOVE + 8 * name.length);

/** The empty text is never found. */
export function findText(wanted: WantedText[], spend: Spend): { text: string } | "none" | "unknown" {
  let stepsLeft = MOST_STEPS - wanted.reduce((steps, { form }) => steps + stepsToBuild(form), 0);
  // Half a character can be found inside a whole one, which an automaton over whole ones would miss.
  if (stepsLeft < 0 || wanted.some(({ form }) => !form.values.every((value) => value.isWellFormed()))) return "unknown";
  spend(MOST_STEPS - stepsLeft);
  const automata: Automaton[] = [];
  const tests = wanted.map(({ form, passes }) => ({
    passes,
    places: automataOf(form).map((each) => automata.push(each) - 1),
  }));
  const alphabet = alphabetOf(
    automata,
    wanted.some(({ form }) => !form.mindsCase),
    spend,
  );
  const tables = automata.map((automaton) => new StateTable(automaton, alphabet));
  const isHopeless = (states: State[]) =>
    tests.some(({ passes, places }) =>
      passes
        ? places.every((place) => states[place]?.name === FAILED)
        : places.some((place) => states[place]?.name === PASSED),
    );
  const isWanted = (states: State[]) =>
    tests.every(({ passes, places }) => places.some((place) => states[place]?.passes) === passes);

  const queue = [{ text: "", states: tables.map(({ start }) => start) }];
  const seen = new Set<string>();
  for (const { text, states } of queue) {
    const steps = alphabet.length * states.reduce((sum, state) => sum + stepsToMove(state), STEPS_A_MOVE / 5);
    stepsLeft -= steps;
    if (stepsLeft < 0) return "unknown";
    spend(steps);
    const rows = states.map((state, place) => (tables[place] as StateTable).after(state));
    for (let letter = 0; letter < alphabet.length; letter++) {
      let id = "";
      for (const row of rows) id += row[letter]?.id;
      if (seen.has(id)) continue;
      seen.add(id);
      const next = { text: text + alphabet[letter], states: rows.map((row) => row[letter] as State) };
      if (isWanted(next.states)) return { text: next.text };
      if (!isHopeless(next.states)) queue.push(next);
    }
  }
  return "none";
}
