import { isRecord, orderedRecord } from "../support/records.js";

/** The order of keys in the root, under undefined, and in the objects directly under it. */
export type KeyOrders = Map<string | undefined, Set<string>>;

const ORDERED_PARTS = ["environments", "segments", "features"];

/** Restores the order of flags and environments, which parsing loses for keys such as "2026". */
export function withKeyOrders(value: unknown, orders: KeyOrders): unknown {
  const inWrittenOrder = (record: unknown, name?: string) => {
    const order = orders.get(name);
    return isRecord(record) && order ? orderedRecord([...order].map((key) => [key, record[key]])) : record;
  };
  for (const name of ORDERED_PARTS) {
    if (isRecord(value) && name in value) value[name] = inWrittenOrder(value[name], name);
  }
  return inWrittenOrder(value);
}
