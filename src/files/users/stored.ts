// An uploaded population as kept in the store: JSON Lines, a heading and then one array of cells per user.
// Lines can be parsed a few at a time, and column names are not repeated.
import type { Population } from "../../analysis/population.js";
import type { Context, Json } from "../../engine/types.js";
import { mapWork, type Work } from "../../engine/work.js";
import { buildPopulation } from "../../population/build.js";
import type { UsersFile } from "./read.js";

export function contextFromCells(names: readonly string[], cells: readonly Json[]): Context {
  return Object.fromEntries(names.map((name, position) => [name, cells[position]]).filter(([, cell]) => cell !== null));
}

export function formatStoredUsers({ columns, rows }: UsersFile): string {
  return [{ columns: columns.map(({ name }) => name) }, ...rows].map((line) => JSON.stringify(line)).join("\n");
}

export function* readStoredUsers(text: string): Work<Population> {
  const [heading = "", ...lines] = text.trimEnd().split("\n");
  const { columns }: { columns: string[] } = JSON.parse(heading);
  return yield* buildPopulation(yield* mapWork(lines, (line) => contextFromCells(columns, JSON.parse(line))));
}
