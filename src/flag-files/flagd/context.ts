import { Input } from "../../engine/conditions.js";
import type { Context } from "../../engine/types.js";
import { isRecord, own } from "../../support/records.js";
import { inputsOf, readsTime, TIMESTAMP } from "./expressions.js";

/** Copies what it changes, and takes `__proto__` for an ordinary name. */
function withPath(
  parent: Record<string, unknown>,
  [name = "", ...rest]: string[],
  value: unknown,
): Record<string, unknown> {
  const held = own(parent, name);
  return { ...parent, [name]: rest.length > 0 ? withPath(isRecord(held) ? held : {}, rest, value) : value };
}

/** Our context as flagd reads one: the key is `targetingKey`, and a dotted name is a path through nested objects. */
export function flagdContext({ key, targetingKey: _given, ...inputs }: Context): Context {
  const entries = Object.entries(inputs);
  let nested: Record<string, unknown> = {
    ...(key !== undefined && { targetingKey: String(key) }),
    ...Object.fromEntries(entries.filter(([name]) => !name.includes("."))),
  };
  for (const [name, value] of entries) if (name.includes(".")) nested = withPath(nested, name.split(".", 100), value);
  return nested;
}

/** What a rule sees of a user, and of the time. */
export function valuesRead(rule: unknown, context: Context, at: number): [input: string, value: unknown][] {
  const given = flagdContext(context);
  const values = inputsOf(rule).map((name): [string, unknown] => [name, new Input(name).read(given)]);
  return readsTime(rule) ? [...values, [TIMESTAMP, Math.floor(at / 1000)]] : values;
}
