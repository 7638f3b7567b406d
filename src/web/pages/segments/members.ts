// Who is in a segment, drawn as a flag's people are.

import { membersOf } from "../../../analysis/audience/assignment.js";
import { audienceOf, type Population } from "../../../analysis/audience/population.js";
import { linkOnce } from "../../../analysis/config/flags.js";
import type { Verdict } from "../../../analysis/groups/group.js";
import type { Config } from "../../../engine/types.js";
import { assertDefined } from "../../../support/records.js";
import { formatCount, plural } from "../../../support/words.js";
import type { Work } from "../../../support/work.js";
import { type Colouring, drawPeople } from "../../models/picture.js";
import { legendOf } from "../../models/swatch.js";
import { whoChanges } from "../../models/who-changes.js";
import { urls } from "../../urls.js";
import type { ViewedWorkspace } from "../../visit.js";

const MOST_NAMED = 40;
const LABELS = ["outside", "member"];
/** No real flag can have this key. */
const STAND_IN = { feature: "(members)", environment: "any" };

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

function turnoverOf({ users, examples }: Population, was: Uint8Array, will: Uint8Array, verdict: Verdict | undefined) {
  const joining = users.filter((_, user) => will[user] && !was[user]);
  const leaving = users.filter((_, user) => was[user] && !will[user]);
  const [none, kind] = examples ? ["No example user", "example user"] : ["None of your users", "user"];
  const counted = ({ length }: unknown[], verb: string) =>
    length === 0 ? `none ${verb}s` : `${plural(length, kind)} ${length === 1 ? `${verb}s` : verb}`;
  const counts =
    joining.length > 0
      ? [counted(joining, "join"), counted(leaving, "leave")]
      : [counted(leaving, "leave"), "none joins"];
  const ifNone =
    verdict === "same"
      ? "Nobody joins or leaves."
      : `${none} joins or leaves, but others ${verdict === "changes" ? "would" : "may"}`;
  const named = (title: string, movers: typeof joining) => {
    const more = movers.length > MOST_NAMED ? [`and ${formatCount(movers.length - MOST_NAMED)} more`] : [];
    return { title, names: [...movers.slice(0, MOST_NAMED).map(({ name }) => name), ...more] };
  };
  return {
    sentence: joining.length + leaving.length > 0 ? counts.join(", and ") : ifNone,
    isPromise: verdict === "same",
    lists: [named("Joining", joining), named("Leaving", leaving)].filter(({ names }) => names.length > 0),
  };
}

/** A config whose one flag tells who is in the segment, so that joining and leaving are worded as any change is. */
function asFlag({ segments = {} }: Config, key: string): Config {
  const select = (selection: number) => ({ type: "selection" as const, selection });
  const rules = [{ input: "", operator: "InSegment" as const, values: [key], resolution: select(2) }];
  const targeting = { [STAND_IN.environment]: { rulesEnabled: true, rules, resolution: select(1) } };
  return {
    environments: { [STAND_IN.environment]: { name: "", description: "" } },
    segments,
    features: {
      [STAND_IN.feature]: {
        type: "boolean",
        description: "",
        variants: [false, true],
        variantNames: LABELS,
        defaultSelection: 1,
        targeting,
      },
    },
  };
}

export function whoJoinsAndLeaves({ config, population, picture: view }: ViewedWorkspace, key: string, draft: Config) {
  return whoChanges(asFlag(config, key), asFlag(draft, key), audienceOf(population), { view, home: STAND_IN });
}

/** With a draft, also who joins and leaves. */
export function* membersModel(
  { config, population, picture }: ViewedWorkspace,
  key: string,
  draft?: Config,
  { verdict, lit }: { verdict?: Verdict | undefined; lit?: Colouring["lit"] } = {},
) {
  const was = yield* membersIn(config, key, population);
  const will = draft ? yield* membersIn(draft, key, population) : was;
  const caught: number[] = [];
  for (const ruleIndex of will) caught[ruleIndex] = (caught[ruleIndex] ?? 0) + 1;
  const people = yield* drawPeople(population, { ...memberColouring(population, was, will), lit }, picture);
  return { people, caught, turnover: draft && turnoverOf(population, was, will, verdict) };
}
