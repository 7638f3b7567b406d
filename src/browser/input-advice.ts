// What suits the input of a condition. The server works it out, in conditionsModel().
import { create } from "./dom.js";

type ValueCount = [value: string, users: number];

export type Choice = [value: string, label: string];

interface InputAdvice {
  suited: string[];
  common: ValueCount[];
  domains: ValueCount[];
}

export interface Advice {
  /** Every operator, in its usual order. */
  operators: string[];
  inputs: [name: string, advice: InputAdvice][];
  segments: Choice[];
  flags: [key: string, variants: Choice[]][];
}

export function adviceAround(condition: HTMLElement): Advice {
  return {
    operators: [],
    inputs: [],
    segments: [],
    flags: [],
    ...JSON.parse(condition.closest<HTMLElement>("[data-advice]")?.dataset.advice ?? "{}"),
  };
}

export function adviceOn({ inputs }: Advice, input: string): InputAdvice {
  return new Map(inputs).get(input.trim()) ?? { suited: [], common: [], domains: [] };
}

/** The values to suggest, for an operator of this `kind` and `match`. */
export function choicesFor(known: Advice, input: string, kind: string, match: string | undefined): Choice[] {
  if (kind === "segment") return known.segments;
  if (kind === "flag") return new Map(known.flags).get(input.trim()) ?? [];
  const { common, domains } = adviceOn(known, input);
  return (match === "end" && domains.length > 0 ? domains : common).map(([value, users]) => [
    value,
    `${users.toLocaleString("en")} ${users === 1 ? "user" : "users"}`,
  ]);
}

/** Puts the suited operators first. The one that is chosen stays chosen. */
export function offerOperators(select: HTMLSelectElement, { operators }: Advice, suited: string[]): void {
  const chosen = select.value;
  const options = new Map([...select.options].map((option) => [option.value, option]));
  const optionsFor = (names: string[]) => names.flatMap((name) => options.get(name) ?? []);
  const group = (label: string, names: string[]) => {
    const element = create("optgroup", { label });
    element.append(...optionsFor(names));
    return element;
  };
  const others = operators.filter((name) => !suited.includes(name));
  if (suited.length === 0) select.replaceChildren(...optionsFor(others));
  else select.replaceChildren(group("Suited to this input", suited), group("Others", others));
  select.value = chosen;
}
