/** Pairs off two lists, by the first of `signs` that fits and then by the next. Gives each later item's earlier position. */
export function originsOf(
  before: readonly unknown[],
  after: readonly unknown[],
  signs: ((from: number, to: number) => boolean)[],
) {
  const unpaired = new Set(before.keys());
  const origins: (number | undefined)[] = after.map(() => undefined);
  for (const fits of signs) {
    for (const to of after.keys()) {
      origins[to] ??= [...unpaired].find((from) => fits(from, to));
      unpaired.delete(origins[to] ?? -1);
    }
  }
  const kept = origins.filter((from) => from !== undefined);
  return {
    origins,
    removed: [...unpaired],
    isReordered: kept.some((from, position) => from < (kept[position - 1] ?? 0)),
  };
}
