// A config's findings on users who come in batches, and are never all in memory.

import { type InputSummary, type Population, TARGETING_KEY } from "../analysis/audience/population.js";
import { sizeOf } from "../analysis/config/cost.js";
import { type Finding, findingsFor, segmentFindings } from "../analysis/findings/findings.js";
import { conditionsOf, readsInput } from "../engine/parts.js";
import type { Config, Context } from "../engine/types.js";
import { summariseInputs } from "../population/input-summaries.js";
import { assertDefined } from "../support/records.js";
import { finish } from "../support/work.js";
import type { UserSource } from "./users.js";

/** How many users there are and which inputs they have, as yet without the common values. */
export function survey(users: UserSource) {
  const inputs = new Map<string, InputSummary>();
  let total = 0;
  for (const batch of users()) {
    total += batch.length;
    for (const context of batch) {
      for (const name of Object.keys(context)) {
        if (!inputs.has(name))
          inputs.set(name, { size: { items: 0, characters: 0 }, common: [], domains: [], isList: false });
        const input = assertDefined(inputs.get(name));
        const { items, characters } = sizeOf(context[name]);
        input.size.items = Math.max(input.size.items, items);
        input.size.characters = Math.max(input.size.characters, characters);
        input.isList ||= Array.isArray(context[name]);
      }
    }
  }
  return { inputs, total };
}

function* onlyInput(name: string, users: UserSource): Generator<Context> {
  for (const batch of users())
    for (const context of batch) if (Object.hasOwn(context, name)) yield { [name]: context[name] };
}

const isIdle = ({ kind }: Finding) => kind === "matches-nobody";
const ruleId = ({ feature, environment, ruleIndex }: Finding) => JSON.stringify([feature, environment, ruleIndex]);

function inputsOf(config: Config, { feature = "", environment = "", ruleIndex = 0 }: Finding): string[] {
  const rule = assertDefined(config.features[feature]?.targeting?.[environment]?.rules?.[ruleIndex - 1]);
  return conditionsOf(rule)
    .filter(readsInput)
    .map(({ input }) => input);
}

export function findingsIn(config: Config, users: UserSource | undefined, at: number): Finding[] {
  const ofFlags = (keys: string[], population?: Population) =>
    keys.flatMap((key) => finish(findingsFor(config, key, population, at)));
  const all = (population?: Population) => [
    ...ofFlags(Object.keys(config.features), population),
    ...Object.keys(config.segments ?? {}).flatMap((key) => segmentFindings(config, key, population)),
  ];
  if (!users) return all();

  const { inputs, total } = survey(users);
  const partOf = (batch: Context[]): Population => {
    const some = batch.map((context) => ({ key: String(context.key), name: "", group: "", context }));
    return { users: some, byKey: new Map(some.map((user) => [user.key, user])), inputs, total };
  };
  // A rule matches nobody if it matches nobody in any batch.
  let idle: Finding[] | undefined;
  let last: Context[] = [];
  for (last of users()) {
    const flags = idle ? [...new Set(idle.map(({ feature }) => assertDefined(feature)))] : Object.keys(config.features);
    const before = idle && new Set(idle.map(ruleId));
    idle = ofFlags(flags, partOf(last)).filter((finding) => isIdle(finding) && (before?.has(ruleId(finding)) ?? true));
    if (idle.length === 0) break;
  }
  // Counting values takes memory, so only those that a message shows are counted, an input at a time.
  const read = (idle ?? []).flatMap((finding) => inputsOf(config, finding));
  for (const name of new Set(read.map((name) => (name === TARGETING_KEY && !inputs.has(name) ? "key" : name))))
    inputs.set(name, assertDefined(finish(summariseInputs(onlyInput(name, users))).get(name)));
  const confirmed = new Set(idle?.map(ruleId));
  return all(partOf(last)).filter((finding) => !isIdle(finding) || confirmed.has(ruleId(finding)));
}
