// What suits the input of a condition. The server works it out, in conditionsModel().

type ValueCount = [value: string, users: number];

interface InputAdvice {
  suited: string[];
  common: ValueCount[];
  domains: ValueCount[];
}

export interface Advice {
  /** Every operator, in its usual order. */
  operators: string[];
  inputs: [name: string, advice: InputAdvice][];
}

export function adviceAround(condition: HTMLElement): Advice {
  return JSON.parse(condition.closest<HTMLElement>("[data-advice]")?.dataset.advice ?? '{"operators":[],"inputs":[]}');
}

export function adviceOn({ inputs }: Advice, input: string): InputAdvice {
  return new Map(inputs).get(input.trim()) ?? { suited: [], common: [], domains: [] };
}

/** Puts the suited operators first. The one that is chosen stays chosen. */
export function offerOperators(select: HTMLSelectElement, { operators }: Advice, suited: string[]): void {
  const chosen = select.value;
  const options = new Map([...select.options].map((option) => [option.value, option]));
  const optionsFor = (names: string[]) => names.flatMap((name) => options.get(name) ?? []);
  const group = (label: string, names: string[]) => {
    const element = Object.assign(document.createElement("optgroup"), { label });
    element.append(...optionsFor(names));
    return element;
  };
  const others = operators.filter((name) => !suited.includes(name));
  if (suited.length === 0) select.replaceChildren(...optionsFor(others));
  else select.replaceChildren(group("Suited to this input", suited), group("Others", others));
  select.value = chosen;
}
