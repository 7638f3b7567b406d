import { outcomesOf } from "../../../analysis/answers.js";
import { breakdownOf } from "../../../analysis/breakdown.js";
import { type Flag, flagIn } from "../../../analysis/flags.js";
import type { Population, User } from "../../../analysis/population.js";
import type { Outcome } from "../../../engine/types.js";
import { CSV_START, csvRows } from "../../../importing/csv-export.js";
import { assertDefined } from "../../../support/records.js";
import type { Work } from "../../../support/work.js";
import { inSlices } from "../../../workspace/slices.js";
import { chooseEnvironment } from "../../lookup.js";
import { matcherFor, searchUsers } from "../../models/search.js";
import { compactLegendOf, swatchOf } from "../../models/swatch.js";
import { urls, userSegment } from "../../urls.js";
import type { Visit } from "../../visit.js";

const CELL_CHARACTERS = 9;
const EXPORT_BATCH_CELLS = 2000;

export interface Selection {
  population: Population;
  environmentKey: string;
  flags: Flag[];
  users: readonly User[];
}

/** The flags and users that the filters leave. */
export async function selectionFor({ workspace: { config, population }, query }: Visit): Promise<Selection> {
  const environmentKey = chooseEnvironment(config, query("env"));
  const matches = matcherFor(query("flags"));
  return {
    population,
    environmentKey,
    flags: Object.keys(config.features).flatMap((key) => (matches(key) && flagIn(config, key, environmentKey)) || []),
    users: await inSlices(searchUsers(population.users, query("q"))),
  };
}

function* outcomeColumns({ flags, population, users }: Selection): Work<Outcome[][]> {
  const columns: Outcome[][] = [];
  for (const flag of flags) columns.push(yield* outcomesOf(flag, population, users));
  return columns;
}

export function* gridModel(selection: Selection) {
  const { flags, population, environmentKey, users } = selection;
  const columns = [];
  for (const flag of flags) {
    const breakdown = yield* breakdownOf(flag, population);
    columns.push({ key: flag.key, href: urls.flag(flag.key, environmentKey), ...compactLegendOf(breakdown) });
  }
  const outcomes = yield* outcomeColumns(selection);
  const rows = users.map((user, row) => {
    const segment = userSegment(user.key);
    const cells = flags.map((flag, column) => {
      const { tone, label, mark } = swatchOf(assertDefined(outcomes[column]?.[row]));
      // Labels cut short could look alike, which would leave colour as the only signal.
      const title = label.length > CELL_CHARACTERS && label;
      return {
        tone,
        title,
        label: title ? `${mark} ${label}` : label,
        href: `/explain/${flag.key}/${environmentKey}/${segment}`,
      };
    });
    return { name: user.name, group: user.group, href: urls.user(user.key), cells };
  });
  return { columns, rows };
}

export async function* gridCsv(selection: Selection): AsyncGenerator<string> {
  const { flags, users } = selection;
  yield CSV_START + csvRows([["key", "name", ...flags.map(({ key }) => key)]]);
  const batchSize = Math.ceil(EXPORT_BATCH_CELLS / (flags.length + 2));
  for (let start = 0; start < users.length; start += batchSize) {
    const batch = users.slice(start, start + batchSize);
    const columns = await inSlices(outcomeColumns({ ...selection, users: batch }));
    for (const [row, { key, name }] of batch.entries()) {
      yield csvRows([[key, name, ...columns.map((column) => assertDefined(column[row]).variant)]]);
    }
  }
}
