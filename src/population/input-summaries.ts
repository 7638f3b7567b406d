import type { InputSummary, ValueCount } from "../analysis/audience/population.js";
import { sizeOf } from "../analysis/config/cost.js";
import type { Context } from "../engine/types.js";
import { foldText } from "../engine/values.js";
import { isScalar } from "../support/records.js";
import type { Work } from "../support/work.js";

const MOST_VALUES = 120;
const LONGEST_VALUE = 100;

/** Counts users by value. Spellings that a rule cannot tell apart count as the first one seen. */
class Tally {
  private readonly counts = new Map<string, { value: string; users: number; lastUser: Context }>();

  add(value: string, user: Context): void {
    const folded = foldText(value);
    const count = this.counts.get(folded);
    if (!count) this.counts.set(folded, { value, users: 1, lastUser: user });
    else if (count.lastUser !== user) {
      count.users++;
      count.lastUser = user;
    }
  }

  mostCommon(): ValueCount[] {
    const ranked = [...this.counts.values()].sort((a, b) => b.users - a.users);
    return ranked.slice(0, MOST_VALUES).map(({ value, users }) => [value, users]);
  }
}

const unseenInput = () => ({
  size: { items: 0, characters: 0 },
  values: new Tally(),
  domains: new Tally(),
  isList: false,
});

export function* summariseInputs(contexts: Iterable<Context>): Work<Map<string, InputSummary>> {
  const inputs = new Map<string, ReturnType<typeof unseenInput>>();
  for (const context of contexts) {
    for (const name of Object.keys(context)) {
      const value = context[name];
      const input = inputs.get(name) ?? unseenInput();
      inputs.set(name, input);
      const { items, characters } = sizeOf(value);
      input.size.items = Math.max(input.size.items, items);
      input.size.characters = Math.max(input.size.characters, characters);
      input.isList ||= Array.isArray(value);
      for (const item of Array.isArray(value) ? value : [value]) {
        if (!isScalar(item)) continue;
        const text = String(item);
        if (text.length > LONGEST_VALUE) continue;
        input.values.add(text, context);
        const at = text.lastIndexOf("@");
        if (at > 0) input.domains.add(text.slice(at), context);
      }
    }
    yield;
  }
  const summaries = new Map<string, InputSummary>();
  for (const [name, { size, values, domains, isList }] of inputs) {
    summaries.set(name, { size, common: values.mostCommon(), domains: domains.mostCommon(), isList });
    yield;
  }
  return summaries;
}
