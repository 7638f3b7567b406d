// A config as parts (such as "features") that hold entries by key. Nothing here knows which parts there are.
import type { Config } from "../engine/types.js";
import { isRecord, mapRecord, own, reuse, sameJson, writtenAlike } from "../support/records.js";

/** What a save writes on a config, whatever the edit was. */
const STAMPS = ["email", "version", "createdAt", "updatedAt"];

const childOf = (parent: unknown, key: string) => (isRecord(parent) ? own(parent, key) : undefined);

function entriesOf(config: unknown): { part: string; key: string; value: unknown }[] {
  if (!isRecord(config)) return [{ part: "", key: "", value: config }];
  return Object.entries(config).flatMap(([part, held]) => {
    if (STAMPS.includes(part)) return [];
    if (!isRecord(held)) return [{ part, key: "", value: held }];
    return Object.entries(held).map(([key, value]) => ({ part, key, value }));
  });
}

/** Whether two valid configs are the same but for their stamps. Order counts. */
export function sameContent(a: Config, b: Config): boolean {
  const [these, those] = [entriesOf(a), entriesOf(b)];
  return (
    these.length === those.length &&
    these.every(({ part, key, value }, position) => {
      const other = those[position];
      return sameJson([part, key], [other?.part, other?.key]) && writtenAlike(value, other?.value);
    })
  );
}

/** The entries of `config`, which need not be valid, that are not the very objects that `previous` holds. */
export function unsharedEntries(config: unknown, previous: unknown): unknown[] {
  return entriesOf(config)
    .filter(({ part, key, value }) => value !== childOf(childOf(previous, part), key))
    .map(({ value }) => value);
}

/** `config`, with the objects of `previous` for the entries that are written alike. */
export function sharingEntries<Value>(previous: Config, config: Value): Value {
  if (!isRecord(config)) return config;
  return mapRecord(config, (held, part) =>
    isRecord(held) ? mapRecord(held, (value, key) => reuse(childOf(childOf(previous, part), key), value)) : held,
  ) as Value;
}
