// JSON Lines of one user a line, read a piece at a time.
import type { Json } from "../../support/json.js";
import { isRecord, own } from "../../support/records.js";
import type { FoundTable } from "../table.js";
import { CellReader } from "./cells.js";
import { chooseList } from "./choose-list.js";
import { findLists, type JsonList, unwrap, wrapperOf } from "./find-lists.js";
import { entriesIn } from "./read.js";

const FORMAT = "JSON Lines";
/** More than the choice of a list looks at. */
const SAMPLE_ENTRIES = 30;

export const isJsonLines = (head: string) => /^\s*\{.*\}[ \t,]*(\/\/.*)?\n/.test(head);

export function* entriesOf(pieces: Iterable<string>): Generator<unknown> {
  let lines = 0;
  for (const text of pieces) {
    yield* entriesIn(text, lines);
    lines += text.split("\n").length - 1;
  }
}

/** The wrapper that every entry has. In most files the first entry shows that there is none. */
function commonWrapper(entries: Iterable<unknown>): string | undefined {
  let common: string | undefined;
  for (const entry of entries) {
    const wrapper = wrapperOf([entry], []);
    common ??= wrapper;
    if (!wrapper || wrapper !== common) return undefined;
  }
  return common;
}

const unwrapped = (entry: unknown, wrapper: string | undefined) =>
  wrapper && isRecord(entry) ? unwrap(entry, wrapper) : entry;

/** What a line has at `path`, or else the first list on the way. Undefined for a line with no object there. */
function entryAt(line: unknown, path: string[]): unknown {
  return path.reduce((value, name) => {
    const inner = isRecord(value) ? own(value, name) : value;
    return inner && typeof inner === "object" ? inner : undefined;
  }, line);
}

function* mapDefined(items: Iterable<unknown>, change: (item: unknown) => unknown): Generator<unknown> {
  for (const item of items) {
    const changed = change(item);
    if (changed !== undefined) yield changed;
  }
}

function holdsOneUserALine({ path, entries, isKeyed }: JsonList, lines: unknown[]): boolean {
  return (
    path.length === 0 || (!isKeyed && lines.filter((line) => isRecord(entryAt(line, path))).length === entries.length)
  );
}

const listAt = (list: JsonList, path: string[]): JsonList | undefined =>
  String(list.path) === String(path) ? list : list.inner.map((inner) => listAt(inner, path)).find(Boolean);

interface Rows {
  add(cells: Json[]): void;
  clear(): void;
}

/**
 * Adds each user's cells to `rows`, unless the reader has yet to choose the list. `inputs` are never passed over.
 * Undefined when the users are in lists inside the lines, as in pages of replies.
 */
export function scanJsonLines(
  entries: () => Iterable<unknown>,
  rows: Rows,
  wanted: string | undefined,
  inputs: string[],
): Omit<FoundTable, "rows"> | undefined {
  const lineWrapper = commonWrapper(entries());
  const lines = () => mapDefined(entries(), (entry) => unwrapped(entry, lineWrapper));
  // The list is chosen on the first lines, and on each that is the first with some list, or with objects in it.
  const samples: unknown[] = [];
  for (const line of lines()) if (samples.push(line) === SAMPLE_ENTRIES) break;
  const sampled = (): JsonList => ({ ...findLists(samples), wrapper: lineWrapper });
  const { list: chosen, ...first } = chooseList(sampled(), wanted);
  if (!chosen) return { format: FORMAT, columns: [], ...first };
  if (!holdsOneUserALine(chosen, samples)) return undefined;
  const { path } = chosen;
  const wrapper = path.length > 0 ? commonWrapper(mapDefined(lines(), (line) => entryAt(line, path))) : lineWrapper;
  const reader = new CellReader(inputs, wrapper);

  function addUsers(): { users: number; lines: number } | undefined {
    rows.clear();
    const count = { users: 0, lines: 0 };
    const lists = new Set<string>();
    for (const line of lines()) {
      count.lines++;
      const entry = entryAt(line, path);
      if (entry === undefined) continue;
      if (path.length > 0 && Array.isArray(entry)) return undefined;
      const cells = reader.cellsOf(path.length > 0 ? unwrapped(entry, wrapper) : entry, ++count.users);
      if (!cells) return addUsers();
      const known = lists.size;
      for (const [position, cell] of cells.entries())
        if (Array.isArray(cell)) lists.add(`${position} ${cell.some(isRecord)}`);
      if (count.lines > SAMPLE_ENTRIES && lists.size > known) samples.push(line);
      rows.add(cells);
    }
    return count;
  }

  const count = addUsers();
  if (!count) return undefined;
  const top = { ...sampled(), count: count.lines };
  const read = listAt(top, path);
  if (read) Object.assign(read, { count: count.users, wrapper });
  const { list, ...choice } = chooseList(top, wanted);
  if (list && list !== read) return undefined;
  return { format: FORMAT, columns: reader.columns, passedOver: reader.passedOver, wrapper, ...choice };
}
