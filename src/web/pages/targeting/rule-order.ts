// Carries a drafted order of rules over to a list that has changed since. Rules are given by their identities.

/** The index now of each rule that was seen, or 0. A new rule in the very place of one that has gone is its edit. */
function indexesNow(seen: string[], current: string[]): number[] {
  const unclaimed: (string | undefined)[] = [...current];
  const found = seen.map((identity) => {
    const position = unclaimed.indexOf(identity);
    if (position >= 0) unclaimed[position] = undefined;
    return position + 1;
  });
  if (seen.length !== current.length) return found;
  return found.map((index, position) => index || (unclaimed[position] ? position + 1 : 0));
}

/** Rules added since keep their places. Undefined if some have gone and others come, which may be the same ones. */
export function orderNow(order: number[], seen: string[], current: string[]): number[] | undefined {
  const saved = current.map((_, position) => position + 1);
  if (order.every((index, position) => index === position + 1)) return saved;
  const indexes = indexesNow(seen, current);
  const drafted = order.flatMap((index) => indexes[index - 1] || []);
  if (drafted.length < Math.min(order.length, current.length)) return undefined;
  return saved.map((index) => (indexes.includes(index) ? (drafted.shift() ?? 0) : index));
}
