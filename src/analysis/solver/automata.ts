// Text tests and patterns as automata that read one character at a time. Their states are made only as they are reached.
//
// A pattern's automaton runs the very program that re2js compiles for the engine, so the two cannot disagree about
// syntax, classes or letter case. A state is the set of instructions that wait for the next character.
import { RE2JS } from "re2js";
import type { TextMatch } from "../../engine/text-tests.js";
import { getOrAdd } from "../../support/records.js";
import { casedCharacters, foldedCharacters } from "./letter-case.js";

/** Whatever follows, the text does not pass, or it does. */
export const FAILED = "\ud800failed";
export const PASSED = "\ud800passed";

const isSettled = (state: string) => state === FAILED || state === PASSED;

export interface Automaton {
  start: string;
  step(state: string, character: string): string;
  /** Whether a text that ends here passes. */
  passes(state: string): boolean;
  /** Code points at which a character may be treated differently from the one before. */
  boundaries: number[];
  /** Equal for two characters that it treats alike. */
  classOf(character: string): string;
}

const codeOf = (character: string) => character.codePointAt(0) ?? 0;
const around = (characters: Iterable<string>) => [...characters].flatMap((each) => [codeOf(each), codeOf(each) + 1]);

function longestEnd(text: string, among: Set<string>): string | undefined {
  for (let start = 0; start <= text.length; start++) if (among.has(text.slice(start))) return text.slice(start);
  return undefined;
}

/** A state is the longest end of the text so far that begins one of the values. Without `mindsCase` they are folded. */
export function textAutomaton(match: TextMatch, values: readonly string[], mindsCase: boolean): Automaton {
  const [wanted, beginnings, used] = [new Set(values), new Set([""]), new Set<string>()];
  for (const value of values) {
    let beginning = "";
    for (const character of value) {
      beginning += character;
      beginnings.add(beginning);
      used.add(character);
    }
  }
  const foldedOf = mindsCase ? (character: string) => [character] : foldedCharacters;
  const isUsed = (character: string) => foldedOf(character).some((each) => used.has(each));
  const isAnchored = match === "whole" || match === "start";
  const hasValue = (state: string) => (isAnchored ? wanted.has(state) : longestEnd(state, wanted) !== undefined);
  const settled = (state: string) => ((match === "start" || match === "part") && hasValue(state) ? PASSED : state);
  function advance(state: string, folded: string): string {
    // A character can fold to two, and the first may have settled it.
    if (isSettled(state)) return state;
    if (isAnchored) return beginnings.has(state + folded) ? settled(state + folded) : FAILED;
    return used.has(folded) ? settled(longestEnd(state + folded, beginnings) ?? "") : "";
  }
  return {
    start: settled(""),
    step: (state, character) => foldedOf(character).reduce(advance, state),
    passes: hasValue,
    boundaries: around([...used, ...(mindsCase ? [] : casedCharacters().filter(isUsed))]),
    classOf: (character) => (isUsed(character) ? foldedOf(character).join("") : ""),
  };
}

interface Instruction {
  op: number;
  out: number;
  arg: number;
  runes: ArrayLike<number>;
  matchRune(code: number): boolean;
}

// These numbers are re2js's. A property test holds the automaton equal to its matcher.
const OP = { alt: 1, altMatch: 2, emptyWidth: 4, fail: 5, match: 6, rune: 8, any: 10, anyButNewline: 11 };
const AT = { lineStart: 1, lineEnd: 2, textStart: 4, textEnd: 8, wordEdge: 16, noWordEdge: 32 };

/** The edge of the text, a newline, a word's character, or any other. */
type Side = "^" | "n" | "w" | "-";
const sideOf = (character: string): Side => (character === "\n" ? "n" : /\w/.test(character) ? "w" : "-");

function placeBetween(before: string, after: Side): number {
  const starts = before === "^" ? AT.textStart | AT.lineStart : before === "n" ? AT.lineStart : 0;
  const ends = after === "^" ? AT.textEnd | AT.lineEnd : after === "n" ? AT.lineEnd : 0;
  return starts | ends | ((before === "w") !== (after === "w") ? AT.wordEdge : AT.noWordEdge);
}

function reads(instruction: Instruction, code: number): boolean {
  if (instruction.op === OP.any || instruction.op === OP.anyButNewline) return instruction.op === OP.any || code !== 10;
  return instruction.matchRune(code);
}

function boundariesOf(instruction: Instruction): number[] {
  const runes = Array.from(instruction.runes);
  if (runes.length !== 1) return runes.map((code, position) => code + (position % 2));
  // A lone character may stand for all its cases.
  const cases = instruction.arg === 0 ? [] : casedCharacters().filter((each) => instruction.matchRune(codeOf(each)));
  return around([String.fromCodePoint(...runes), ...cases]);
}

/** An unanchored search. A state is the side before the place, and then the instructions that wait there. */
export function patternAutomaton(pattern: string): Automaton {
  const { inst: program, start } = RE2JS.compile(pattern).re2().prog as unknown as {
    inst: Instruction[];
    start: number;
  };
  const readers = program.filter(({ op }) => op >= OP.rune);
  const distinct = [
    ...new Map(readers.map((each) => [`${each.op} ${each.arg} ${Array.from(each.runes)}`, each])).values(),
  ];
  const mindsSides = program.some(({ op, arg }) => op === OP.emptyWidth && arg & ~(AT.textStart | AT.textEnd));

  /** Where the waiting instructions, and a new attempt, get to without reading. */
  function reachedFrom(waiting: number[], place: number): Instruction[] {
    const reached = new Set([start, ...waiting]);
    return [...iterate()];
    function* iterate() {
      for (const position of reached) {
        const instruction = program[position] as Instruction;
        const { op, out, arg } = instruction;
        if (op === OP.match || op >= OP.rune) yield instruction;
        else if (op === OP.alt || op === OP.altMatch) reached.add(out).add(arg);
        else if (op !== OP.fail && (op !== OP.emptyWidth || (arg & ~place) === 0)) reached.add(out);
      }
    }
  }
  const known = new Map<string, Instruction[]>();
  const reachedIn = (state: string, after: Side) =>
    getOrAdd(known, after + state, () => reachedFrom(JSON.parse(state.slice(1)), placeBetween(state.charAt(0), after)));
  const hasMatch = (reached: Instruction[]) => reached.some(({ op }) => op === OP.match);
  const isAnchored = reachedFrom([], ~AT.textStart).length === 0;
  const sideSeen = (character: string) => (mindsSides ? sideOf(character) : "-");
  return {
    start: "^[]",
    step(state, character) {
      const reached = reachedIn(state, sideSeen(character));
      if (hasMatch(reached)) return PASSED;
      const waiting = new Set(reached.filter((each) => reads(each, codeOf(character))).map(({ out }) => out));
      return waiting.size === 0 && isAnchored ? FAILED : `${sideSeen(character)}[${[...waiting].sort()}]`;
    },
    passes: (state) => hasMatch(reachedIn(state, "^")),
    boundaries: distinct.flatMap(boundariesOf),
    classOf: (character) =>
      sideSeen(character) + distinct.map((each) => Number(reads(each, codeOf(character)))).join(""),
  };
}

/** Reads a character past U+FFFF as its two halves. It must treat all halves alike. */
export function byCodeUnit(automaton: Automaton): Automaton {
  const step = (state: string, unit: string) => (isSettled(state) ? state : automaton.step(state, unit));
  return {
    ...automaton,
    step: (state, character) => character.split("").reduce(step, state),
    boundaries: [...automaton.boundaries, 0x10000],
    classOf: (character) => character.length + automaton.classOf(character.charAt(0)),
  };
}

export interface State {
  name: string;
  /** Short, and safe to join with others. */
  id: string;
  passes: boolean;
  row?: State[];
}

/** One automaton's moves on an alphabet. Each is worked out once, however many states of the others it is met with. */
export class StateTable {
  private readonly states = new Map<string, State>();
  readonly start: State;

  constructor(
    private readonly automaton: Automaton,
    private readonly alphabet: string[],
  ) {
    this.start = this.named(automaton.start);
  }

  private named(name: string): State {
    return getOrAdd(this.states, name, () => ({
      name,
      id: `${this.states.size} `,
      passes: name === PASSED || (name !== FAILED && this.automaton.passes(name)),
    }));
  }

  /** The next state for each character of the alphabet. */
  after(state: State): State[] {
    const isOver = isSettled(state.name);
    state.row ??= this.alphabet.map((each) => (isOver ? state : this.named(this.automaton.step(state.name, each))));
    return state.row;
  }
}
