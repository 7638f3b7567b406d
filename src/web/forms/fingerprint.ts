// A form names rules and variants by position, and positions move. So it also carries fingerprints of what it saw.
import { createHash } from "node:crypto";
import type { Form } from "./form.js";

export function fingerprint(value: unknown): string {
  return createHash("sha256").update(JSON.stringify(value)).digest("hex").slice(0, 12);
}

export const fingerprints = (items: readonly unknown[]) => items.map(fingerprint).join(" ");

/** Where the item that was at `index` is now, counting from 1; 0 if it has changed or gone. */
function findAgain(current: readonly string[], index: number, seen: string | undefined): number {
  if (!seen) return current[index - 1] ? index : 0;
  return current[index - 1] === seen ? index : current.indexOf(seen) + 1;
}

/** The item that a link or form was made for, wherever it is now. Undefined if it has changed or gone. */
export function findSeen<Item>(items: readonly Item[], position: string, seen: string) {
  const index = findAgain(items.map(fingerprint), Number(position), seen);
  const item = items[index - 1];
  return item && { item, index, seen: fingerprint(item) };
}

/** Maps positions in the list as the form saw it to positions in `items`. */
export function positionsNow(form: Form, field: string, items: readonly unknown[]): (index: number) => number {
  const current = items.map(fingerprint);
  const seen = form.text(field).split(" ");
  return (index) => findAgain(current, index, seen[index - 1]);
}
