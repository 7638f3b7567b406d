// Who changes between two files, or the grid of one. This runs in the worker, under its limits on time and memory.

import { withTargetingKey } from "../analysis/audience/population.js";
import { compareFiles } from "../analysis/compare/comparison.js";
import { flagNamesIn } from "../analysis/compare/matching.js";
import { TooMuchWork } from "../analysis/config/cost.js";
import { type Engine, type FlagFile, onlyEnvironment } from "../analysis/model/flag-file.js";
import { SEARCH_STEPS } from "../analysis/solver/search.js";
import { type Report, reportOf } from "../analysis/words/comparison.js";
import type { Context } from "../engine/types.js";
import { readFlagFile } from "../flag-files/read.js";
import { ConfigError } from "../format/errors.js";
import { formatIssueAt, positionsOfIssues } from "../format/issue-lines.js";
import { noSuch, plural } from "../support/words.js";
import { finish } from "../support/work.js";
import { type FileGrid, type GridPlace, gridOf } from "./file-grid.js";

const MOST_PROBLEMS_A_SIDE = 20;

export const SIDES = ["before", "after"] as const;
export type Side = (typeof SIDES)[number];

/** One side may be absent. */
export interface CompareJob extends Record<Side, { text: string; environment?: string | undefined } | undefined> {
  place: GridPlace;
  feature?: string | undefined;
  at: number;
  isOnlyAt: boolean;
  /** Each is `{ context, name }` as JSON. Without them, example users are made. */
  users?: string[] | undefined;
}

export interface CompareProblem {
  side?: Side;
  about?: "text" | "environment" | "flag";
  message: string;
}

export interface Compared {
  /** Unless there are problems, two sides give a report and one gives a grid. */
  report?: Report;
  grid?: FileGrid;
  /** For each side that is another tool's file. */
  engines?: Record<Side, Engine | undefined>;
  problems: CompareProblem[];
  /** Those of each side that could be read. Some files have none. */
  environments: Partial<Record<Side, readonly string[] | undefined>>;
}

function problemsInText(side: Side, text: string, { issues }: ConfigError): CompareProblem[] {
  const shown = issues.slice(0, MOST_PROBLEMS_A_SIDE);
  const positions = finish(positionsOfIssues(text, shown));
  const messages = shown.map((issue, index) => formatIssueAt(issue, positions[index]?.line));
  if (issues.length > shown.length) messages.push(`And ${plural(issues.length - shown.length, "more problem")}.`);
  return messages.map((message) => ({ side, about: "text", message }));
}

const usersOf = ({ users }: CompareJob) =>
  users?.map((user): { context: Context; name: string } => {
    const { context, name } = JSON.parse(user);
    return { context: withTargetingKey(context), name };
  });

function reportOn(before: FlagFile, after: FlagFile, job: CompareJob) {
  const { feature, at, isOnlyAt } = job;
  const contexts = usersOf(job)?.map(({ context }) => context);
  const options = { steps: SEARCH_STEPS.onAPage, users: contexts && (() => [contexts]) };
  const comparison = compareFiles(before, after, { feature, at, isOnlyAt }, options);
  return { report: reportOf(comparison), engines: { before: before.engine, after: after.engine } };
}

function gridOn(file: FlagFile, job: CompareJob) {
  const { feature, at, place } = job;
  const known = file.environments ?? [];
  const wanted = (job.before ?? job.after)?.environment ?? "production";
  return {
    grid: gridOf(file, { feature, at, place, environment: known.includes(wanted) ? wanted : known[0] }, usersOf(job)),
  };
}

export async function compareTexts(job: CompareJob): Promise<Compared> {
  const problems: CompareProblem[] = [];
  const environments: Compared["environments"] = {};

  async function open(side: Side, earlier?: FlagFile): Promise<FlagFile | undefined> {
    if (!job[side]) return undefined;
    const { text, environment } = job[side];
    try {
      const file = await readFlagFile(text, { earlier, isBounded: true });
      environments[side] = file.environments;
      if (environment === undefined || !file.environments) return file;
      if (file.environments.includes(environment))
        return job.before && job.after ? onlyEnvironment(file, environment) : file;
      problems.push({ side, about: "environment", message: noSuch("environment", environment, file.environments) });
    } catch (error) {
      if (!(error instanceof ConfigError)) throw error;
      problems.push(...problemsInText(side, text, error));
    }
    return undefined;
  }

  const refused = (...more: CompareProblem[]) => ({ problems: [...problems, ...more], environments });
  const before = await open("before");
  const after = await open("after", before);
  const either = after ?? before;
  if (!either || problems.length > 0) return refused();
  const flagKeys = flagNamesIn(before ?? either, either);
  if (job.feature !== undefined && !flagKeys.includes(job.feature))
    return refused({ about: "flag", message: noSuch("flag", job.feature, flagKeys) });
  try {
    return { ...(before && after ? reportOn(before, after, job) : gridOn(either, job)), problems, environments };
  } catch (error) {
    if (!(error instanceof TooMuchWork)) throw error;
    return refused({ message: error.message });
  }
}
