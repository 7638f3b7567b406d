// One page of users by flags for a file on its own, as plain data that can leave the worker.

import { flagsCalled } from "../analysis/compare/matching.js";
import { Tracer } from "../analysis/explain/path.js";
import { type FlagFile, shownContext } from "../analysis/model/flag-file.js";
import { type Answer, NO_FLAG } from "../analysis/model/model.js";
import { Search } from "../analysis/solver/search.js";
import { describeFinding } from "../analysis/words/findings.js";
import { describeReason, pathLines } from "../analysis/words/reasons.js";
import { describeShortfall } from "../analysis/words/search.js";
import type { Context } from "../engine/types.js";
import { formatIssue } from "../format/errors.js";
import { buildPopulation } from "../population/build.js";
import { examplesOf } from "../population/examples.js";
import { shorten } from "../support/words.js";
import { finish } from "../support/work.js";

const PAGE_SIZE = { users: 25, flags: 10 };
const MOST_LISTED = 50;
const MOST_PATH_LINES = 200;

/** Positions from 0, among all users and flags. The page that holds them is shown. */
export interface GridPlace {
  user: number;
  flag: number;
  /** Asks for that cell's explanation. */
  isChosen: boolean;
}

interface GridUser {
  context: Context;
  name?: string | undefined;
  /** The flag that an example user was made for. */
  feature?: string;
}

interface GridScope {
  feature?: string | undefined;
  environment: string | undefined;
  at: number;
  place: GridPlace;
}

function pageAround<Item>(items: readonly Item[], position: number, size: number) {
  const start = Math.floor(Math.max(0, Math.min(position, items.length - 1)) / size) * size;
  return { items: items.slice(start, start + size), span: { start, size, total: items.length } };
}

const listed = <Item>(items: Item[]) => ({
  items: items.slice(0, MOST_LISTED),
  more: Math.max(0, items.length - MOST_LISTED),
});

const shown = ({ label, variantIndex, error }: Answer) => ({ label, variantIndex, error: shorten(error ?? "", 300) });
export type ShownAnswer = ReturnType<typeof shown>;

const named = ({ context, name, feature = "" }: GridUser) => ({ key: String(context.key), name, feature });

function tally(answers: Answer[]) {
  const shares = new Map<string, ShownAnswer & { count: number }>();
  for (const answer of answers) {
    const id = `${answer.variantIndex} ${answer.label}`;
    const share = shares.get(id) ?? { ...shown(answer), count: 0 };
    shares.set(id, { ...share, count: share.count + 1 });
  }
  return [...shares.values()].sort((a, b) => b.count - a.count);
}

function reviewOf(file: FlagFile, { feature, environment, at }: GridScope, users: GridUser[] | undefined) {
  const population = users && finish(buildPopulation(users.map(({ context }) => context)));
  const findings = finish(file.findings(population, at, feature === undefined ? undefined : flagsCalled(file, feature)))
    .filter((found) => (found.environment ?? environment) === environment)
    .map(describeFinding);
  return { engine: file.engine, problems: listed(file.problems().map(formatIssue)), findings: listed(findings) };
}

function explanationIn(file: FlagFile, { environment, at }: GridScope, key?: string, user?: GridUser) {
  const flag = key === undefined ? undefined : file.flag(key, environment);
  if (!flag || !user) return undefined;
  const [answer, tracer] = [flag.answer(user.context, at), new Tracer(user.context, at)];
  const path = [...pathLines(tracer, flag.model)];
  return {
    flagKey: String(key),
    user: named(user),
    answer: shown(answer),
    reason: describeReason(tracer.path(flag.model), answer),
    path: path.slice(0, MOST_PATH_LINES),
    moreLines: Math.max(0, path.length - MOST_PATH_LINES),
    context: shownContext(user.context, file),
  };
}

/** Without `givenUsers`, example users are made. A column's counts cover every user, on any page. */
export function gridOf(file: FlagFile, scope: GridScope, givenUsers: GridUser[] | undefined) {
  const { feature, environment, at, place } = scope;
  const search = new Search();
  const users = givenUsers ?? finish(examplesOf(file, { feature, environment, at, isOnlyAt: true }, search));
  const flagKeys = flagsCalled(file, feature);
  const rows = pageAround<GridUser>(users, place.user, PAGE_SIZE.users);
  const columns = pageAround(flagKeys, place.flag, PAGE_SIZE.flags);
  return {
    ...reviewOf(file, scope, givenUsers),
    environment,
    at,
    usesExamples: !givenUsers,
    userSpan: rows.span,
    flagSpan: columns.span,
    users: rows.items.map(named),
    columns: columns.items.map((key) => {
      const flag = file.flag(key, environment);
      const answers = users.map(({ context }) => flag?.answer(context, at) ?? NO_FLAG);
      return {
        key,
        shares: tally(answers),
        answers: pageAround(answers, place.user, PAGE_SIZE.users).items.map(shown),
      };
    }),
    explanation: place.isChosen ? explanationIn(file, scope, flagKeys[place.flag], users[place.user]) : undefined,
    notes: [...(file.notes ?? []), ...describeShortfall(search)],
  };
}

export type FileGrid = ReturnType<typeof gridOf>;
