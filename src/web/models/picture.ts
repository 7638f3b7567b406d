// Lays out people for macros/people.njk. What their colours mean is left to a `Colouring`.
//
// Up to a page of users are drawn as one cell each, in a row for each group. More are drawn as one bar for each group,
// of which the reader can open one to page through its cells. The grouping, the order, the open group and the page are
// the `PictureView`'s state, so every control is a link to the same address with another state.

import { groupsBy, oneGroup, type UserGroup, usualGroups } from "../../analysis/audience/grouping.js";
import { inputOf, type Population, type User } from "../../analysis/audience/population.js";
import { type PictureState, pictureQuery, type Tally, withPictureState } from "../../support/picture-state.js";
import { assertDefined } from "../../support/records.js";
import type { Work } from "../../support/work.js";
import type { PictureView } from "../picture-view.js";
import { pageOf } from "./paging.js";
import type { legendOf } from "./swatch.js";

const PEOPLE_PER_PAGE = 240;
const MOST_CELLS = 600;
const MOST_ROWS = 24;
const MOST_DOTS = 120;
const MOST_EXACT_BUCKETS = 500;
const BUCKETS_PER_PERCENT = 100;
const [MOVER_GROUPS, MOVERS_PER_GROUP] = [12, 5];

export interface Cell {
  href: string | false;
  /** Makes it a button that sends the picture's form to `href`. */
  posts?: boolean;
  classes: string;
  ruleIndex: number;
  label: string;
  mark: string;
  /** For a user whom the split being edited decides: their bucket, and the variant position that they had. */
  live: string | undefined;
}

/** How to show each user, who is given as a position in the population's `users`. */
export interface Colouring {
  legend: ReturnType<typeof legendOf>;
  /** A position in `legend`. */
  shareOf(user: number): number;
  isRinged(user: number): boolean;
  /** What a ring says of a user. */
  ringMeans: "changes" | "wrong";
  /** Whether a cell's link leads to an explanation. */
  cellsExplain: boolean;
  cellOf(user: number): Cell;
  /** Sorts users when they are ordered by position. */
  rankOf(user: number): number;
  /** The users of a chosen group. The rest are dimmed, or in a crowd left out. */
  lit?: ReadonlySet<User> | undefined;
  /** Present while a split is being edited. Undefined for users whom it does not decide. */
  liveBucketOf?: ((user: number) => number | undefined) | undefined;
}

/** Large crowds are counted by whole percents, which is where a slider stops, so that replies stay small. */
function tallyOf({ legend, shareOf, liveBucketOf }: Colouring, members: number[]): string | undefined {
  if (!liveBucketOf) return undefined;
  const step = members.length > MOST_EXACT_BUCKETS ? BUCKETS_PER_PERCENT : 1;
  const fixed = legend.map(() => 0);
  const buckets = new Map<number, number>();
  for (const user of members) {
    const bucket = liveBucketOf(user);
    if (bucket === undefined) fixed[shareOf(user)] = (fixed[shareOf(user)] ?? 0) + 1;
    else buckets.set(bucket - (bucket % step), (buckets.get(bucket - (bucket % step)) ?? 0) + 1);
  }
  return JSON.stringify({ fixed, buckets: [...buckets] } satisfies Tally);
}

function summaryOf(colouring: Colouring, members: number[]) {
  const shares = colouring.legend.map((share) => ({ ...share, count: 0 }));
  for (const user of members) assertDefined(shares[colouring.shareOf(user)]).count++;
  return {
    shares,
    size: members.length,
    ringed: members.filter(colouring.isRinged).length,
    tally: tallyOf(colouring, members),
  };
}

/** A control that redraws the picture with part of its state changed. */
export function changeTo(view: PictureView, change: PictureState) {
  const state = { ...view.state, ...change };
  return { href: withPictureState(view.address, state), query: pictureQuery(state), posts: Boolean(view.draftFields) };
}

/** The value of `group` that means no groups, which must not hide an input of the same name. */
const noGroupsIn = ({ inputs }: Population) => (inputs.has("none") ? "(none)" : "none");

function* groupsFor(population: Population, wanted = ""): Work<UserGroup[]> {
  if (wanted === noGroupsIn(population)) return oneGroup(population);
  if (inputOf(population, wanted)) return yield* groupsBy(population, wanted);
  const groups = yield* usualGroups(population);
  return groups.length > MOST_ROWS && population.users.length <= PEOPLE_PER_PAGE ? oneGroup(population) : groups;
}

function controlsFor(view: PictureView, population: Population, offered: string[]) {
  const { group = "", order } = view.state;
  const none = noGroupsIn(population);
  const current = group === none || inputOf(population, group) ? group : "";
  const choice = (value: string, name = value) => ({
    name,
    isCurrent: value === current,
    change: changeTo(view, { group: value, open: "", page: "" }),
  });
  const isByPosition = order === "position";
  return {
    groupedBy: current === none ? undefined : current,
    choices: [
      choice("", "As usual"),
      choice(none, "No groups"),
      ...[...population.inputs.keys()].map((name) => choice(name)),
    ],
    offers: [...new Set(offered)]
      .filter((name) => name !== current && inputOf(population, name))
      .slice(0, 3)
      .map((name) => choice(name)),
    isByPosition,
    reorder: changeTo(view, { order: isByPosition ? "" : "position" }),
  };
}

function moversByGroup(population: Population, colouring: Colouring, groups: UserGroup[]) {
  const moved = groups
    .map(({ name, members }) => ({ name, size: members.length, movers: members.filter(colouring.isRinged) }))
    .filter(({ name, movers }) => name && movers.length > 0)
    .sort((a, b) => b.movers.length - a.movers.length);
  return {
    groups: moved.slice(0, MOVER_GROUPS).map(({ name, size, movers }) => ({
      name,
      size,
      count: movers.length,
      users: movers
        .slice(0, MOVERS_PER_GROUP)
        .map((user) => ({ name: assertDefined(population.users[user]).name, href: colouring.cellOf(user).href })),
    })),
    more: Math.max(0, moved.length - MOVER_GROUPS),
  };
}

type Row = ReturnType<typeof plainRow> | ReturnType<typeof barRows>["rows"][number];

const plainRow = (name: string, cells: Cell[]) => ({ name, cells, bar: undefined, pager: false as const });

/** While a group is open, `page` turns through its people, and the groups shown are those around it. */
function barRows(
  view: PictureView,
  colouring: Colouring,
  groups: UserGroup[],
  sorted: (members: number[]) => number[],
) {
  const openAt = groups.length === 1 ? 0 : groups.findIndex(({ id }) => id === view.state.open);
  const wanted = Number(view.state.page);
  const groupPage = openAt < 0 ? wanted : openAt / MOST_ROWS + 1;
  const toGroups = (page: number) => changeTo(view, { open: "", page: String(page) });
  const toPeople = (page: number) => changeTo(view, { page: String(page) });
  const { items, number, pager } = pageOf(groups, MOST_ROWS, groupPage, toGroups);
  const rows = items.map((group) => {
    const people = group === groups[openAt] && pageOf(sorted(group.members), PEOPLE_PER_PAGE, wanted, toPeople);
    const toggle = changeTo(
      view,
      people ? { open: "", page: number > 1 ? String(number) : "" } : { open: group.id, page: "" },
    );
    return {
      name: group.name,
      cells: people ? people.items.map(colouring.cellOf) : [],
      bar: groups.length > 1 ? { ...summaryOf(colouring, group.members), toggle, isOpen: Boolean(people) } : undefined,
      pager: people ? people.pager : false,
    };
  });
  return { rows, pager };
}

function withLighting(colouring: Colouring, isLit: (user: number) => boolean): Colouring {
  const cellOf = (user: number) => {
    const cell = colouring.cellOf(user);
    return isLit(user)
      ? { ...cell, label: `${cell.label}, in the chosen group` }
      : { ...cell, classes: `${cell.classes} unlit` };
  };
  return { ...colouring, cellOf };
}

const narrowed = (groups: UserGroup[], isKept: (user: number) => boolean) =>
  groups
    .map((group) => ({ ...group, members: group.members.filter(isKept) }))
    .filter(({ members }) => members.length > 0);

/** With a `view` the picture has controls, and a crowd becomes bars. Without one it shows the first users. */
export function* drawPeople(population: Population, given: Colouring, view?: PictureView, offered: string[] = []) {
  const isLit = (user: number) => given.lit?.has(assertDefined(population.users[user])) ?? true;
  const colouring = given.lit ? withLighting(given, isLit) : given;
  const everyone = [...population.users.keys()];
  const sorted = (members: number[]) =>
    view?.state.order === "position"
      ? members
          .map((user) => ({ user, rank: colouring.rankOf(user) }))
          .sort((a, b) => a.rank - b.rank)
          .map(({ user }) => user)
      : members;
  const cellsOf = (members: number[]) => sorted(members).map(colouring.cellOf);
  const drawn = view ? population : { ...population, users: population.users.slice(0, PEOPLE_PER_PAGE) };
  const groups = yield* groupsFor(drawn, view?.state.group);
  const cellCount = groups.reduce((sum, { members }) => sum + members.length, 0);
  const isCrowd = everyone.length > PEOPLE_PER_PAGE || cellCount > MOST_CELLS;
  const bars =
    view && isCrowd ? barRows(view, colouring, given.lit ? narrowed(groups, isLit) : groups, sorted) : undefined;
  const rows: Row[] = bars?.rows ?? groups.map(({ name, members }) => plainRow(name, cellsOf(members)));
  yield;
  // On a narrow screen, an even sample stays in sight above the form.
  const every = Math.ceil(everyone.length / MOST_DOTS);
  return {
    legend: colouring.legend,
    tally: tallyOf(colouring, everyone),
    looks: JSON.stringify(colouring.legend.map(({ tone, mark }) => ({ tone, mark }))),
    groups: rows,
    pager: bars?.pager,
    hasBars: rows.some(({ bar }) => bar),
    isNarrowed: Boolean(bars && given.lit),
    hasRepeats: cellCount > drawn.users.length,
    shown: drawn.users.length,
    total: everyone.length,
    ringMeans: everyone.some(colouring.isRinged) ? colouring.ringMeans : undefined,
    cellsExplain: colouring.cellsExplain,
    controls: view && everyone.length > 1 ? controlsFor(view, population, offered) : undefined,
    movers: view && moversByGroup(population, colouring, groups),
    dots: view ? cellsOf(everyone.filter((user) => user % every === 0)) : [],
  };
}
