// A form names rules and variants by position, and positions move. So it also carries fingerprints of what it saw.
import { createHash } from "node:crypto";

export function fingerprint(value: unknown): string {
  return createHash("sha256").update(JSON.stringify(value)).digest("hex").slice(0, 12);
}

export const fingerprints = (items: readonly unknown[]) => items.map(fingerprint).join(" ");

/** Where the item that was at `index` is now, counting from 1; 0 if it has changed or gone. */
function findAgain(current: readonly string[], index: number, seen: string | undefined): number {
  if (!seen) return current[index - 1] ? index : 0;
  return current[index - 1] === seen ? index : current.indexOf(seen) + 1;
}

export type Identify<Item> = (item: Item) => string;

/**
 * The item that a link or form was made for, wherever it is now. Undefined if it has changed or gone. Its plain
 * fingerprint finds it too, which is what a released form sends.
 */
export function findSeen<Item>(
  items: readonly Item[],
  position: string,
  seen: string,
  identify: Identify<Item> = fingerprint,
) {
  const findBy = (print: Identify<Item>) => findAgain(items.map(print), Number(position), seen);
  const index = findBy(identify) || findBy(fingerprint);
  const item = items[index - 1];
  return item && { item, index, seen: identify(item) };
}

/** Maps positions in the list whose `fingerprints` a form carries to positions in `items`. */
export function positionsNow(seenPrints: string, items: readonly unknown[]): (index: number) => number {
  const current = items.map(fingerprint);
  const seen = seenPrints.split(" ");
  return (index) => findAgain(current, index, seen[index - 1]);
}
