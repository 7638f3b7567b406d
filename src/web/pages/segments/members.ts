// Who is in a segment, drawn as a flag's people are.
import { membersOf } from "../../../analysis/audience/assignment.js";
import type { Population } from "../../../analysis/audience/population.js";
import { linkOnce } from "../../../analysis/config/flags.js";
import type { Config } from "../../../engine/types.js";
import { assertDefined } from "../../../support/records.js";
import { formatCount, plural } from "../../../support/words.js";
import type { Work } from "../../../support/work.js";
import { type Colouring, drawPeople } from "../../models/picture.js";
import { legendOf } from "../../models/swatch.js";
import { urls } from "../../urls.js";
import type { ViewedWorkspace } from "../../visit.js";

const MOST_NAMED = 40;
const LABELS = ["outside", "member"];

const membersIn = (config: Config, key: string, population: Population) =>
  membersOf(assertDefined(linkOnce(config).segments.get(key)), population);

const countOf = (members: Uint8Array) => members.filter(Boolean).length;

export function* memberCounts(config: Config, population: Population): Work<Map<string, number>> {
  const counts = new Map<string, number>();
  for (const key of Object.keys(config.segments ?? {}))
    counts.set(key, countOf(yield* membersIn(config, key, population)));
  return counts;
}

/** `was` and `will` hold the rule that lets each user in, or 0. */
function memberColouring({ users }: Population, was: Uint8Array, will: Uint8Array): Colouring {
  const count = countOf(will);
  const shares = [
    { variant: false, variantIndex: 1, count: users.length - count },
    { variant: true, variantIndex: 2, count },
  ];
  const legend = legendOf({ shares, total: users.length }).map((share, position) => {
    const label = assertDefined(LABELS[position]);
    return { ...share, label, brief: label };
  });
  const shareOf = (user: number) => (will[user] ? 1 : 0);
  const isRinged = (user: number) => !was[user] !== !will[user];
  return {
    legend,
    shareOf,
    isRinged,
    ringMeans: "changes",
    cellsExplain: false,
    rankOf: (user) => will[user] || Number.MAX_SAFE_INTEGER,
    cellOf(user) {
      const { key, name } = assertDefined(users[user]);
      const { tone, mark, label } = assertDefined(legend[shareOf(user)]);
      const ruleIndex = will[user] ?? 0;
      const state = isRinged(user) ? (ruleIndex ? "joins" : "leaves") : label;
      return {
        href: urls.user(key),
        classes: isRinged(user) ? `${tone} changed` : tone,
        ruleIndex,
        label: `${name}: ${state}${ruleIndex ? `, by rule ${ruleIndex}` : ""}`,
        mark,
        live: undefined,
      };
    },
  };
}

function turnoverOf({ users, examples }: Population, was: Uint8Array, will: Uint8Array) {
  const joining = users.filter((_, user) => will[user] && !was[user]);
  const leaving = users.filter((_, user) => was[user] && !will[user]);
  const [nobody, kind] = examples ? ["no example user", "example user"] : ["nobody", "user"];
  const counted = ({ length }: unknown[], verb: string, ifNone: string) =>
    length === 0 ? `${ifNone} ${verb}s` : `${plural(length, kind)} ${length === 1 ? `${verb}s` : verb}`;
  const named = (title: string, movers: typeof joining) => {
    const more = movers.length > MOST_NAMED ? [`and ${formatCount(movers.length - MOST_NAMED)} more`] : [];
    return { title, names: [...movers.slice(0, MOST_NAMED).map(({ name }) => name), ...more] };
  };
  return {
    sentence: `${counted(joining, "join", examples ? "No example user" : "Nobody")}, and ${counted(leaving, "leave", nobody)}`,
    lists: [named("Joining", joining), named("Leaving", leaving)].filter(({ names }) => names.length > 0),
  };
}

/** With a draft, also who joins and leaves. */
export function* membersModel({ config, population, picture }: ViewedWorkspace, key: string, draft?: Config) {
  const was = yield* membersIn(config, key, population);
  const will = draft ? yield* membersIn(draft, key, population) : was;
  const caught: number[] = [];
  for (const ruleIndex of will) caught[ruleIndex] = (caught[ruleIndex] ?? 0) + 1;
  const people = yield* drawPeople(population, memberColouring(population, was, will), picture);
  return { people, caught, turnover: draft && turnoverOf(population, was, will) };
}
