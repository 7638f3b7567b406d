import { isRecord, own } from "../../support/records.js";

/** Copies what it changes, and takes `__proto__` for an ordinary name. */
function withPath(
  parent: Record<string, unknown>,
  [name = "", ...rest]: string[],
  value: unknown,
): Record<string, unknown> {
  const held = own(parent, name);
  return { ...parent, [name]: rest.length > 0 ? withPath(isRecord(held) ? held : {}, rest, value) : value };
}

/** Inputs as an object in which a dotted name is a path through nested objects. */
export function nested(inputs: readonly (readonly [string, unknown])[]): Record<string, unknown> {
  let record: Record<string, unknown> = Object.fromEntries(inputs.filter(([name]) => !name.includes(".")));
  for (const [name, value] of inputs) if (name.includes(".")) record = withPath(record, name.split(".", 100), value);
  return record;
}
