// A file's findings on users who come in batches, and are never all in memory.

import { type InputSummary, type Population, TARGETING_KEY } from "../analysis/audience/population.js";
import type { UserSource } from "../analysis/compare/comparison.js";
import type { Finding } from "../analysis/findings/finding.js";
import type { FlagFile } from "../analysis/model/flag-file.js";
import type { Context } from "../engine/types.js";
import { measureInputs, summariseInputs } from "../population/input-summaries.js";
import { assertDefined } from "../support/records.js";
import { finish } from "../support/work.js";

/** How many users there are and which inputs they have, as yet without the common values. */
function measureUsers(users: UserSource) {
  const inputs = new Map<string, InputSummary>();
  let total = 0;
  for (const batch of users()) {
    total += batch.length;
    for (const context of batch) measureInputs(context, inputs);
  }
  return { inputs, total };
}

function* onlyInput(name: string, users: UserSource): Generator<Context> {
  for (const batch of users())
    for (const context of batch) if (Object.hasOwn(context, name)) yield { [name]: context[name] };
}

const isIdle = ({ kind }: Finding) => kind === "matches-nobody";
const ruleId = ({ feature, environment, ruleIndex }: Finding) => JSON.stringify([feature, environment, ruleIndex]);

export function findingsIn(file: FlagFile, users: UserSource | undefined, at: number): Finding[] {
  if (!users) return finish(file.findings(undefined, at));
  const { inputs, total } = measureUsers(users);
  const partOf = (batch: Context[]): Population => {
    const some = batch.map((context) => ({ key: String(context.key), name: "", group: "", context }));
    return { users: some, byKey: new Map(some.map((user) => [user.key, user])), inputs, total };
  };
  // A rule matches nobody if it matches nobody in any batch.
  let idle: Finding[] | undefined;
  let last: Context[] = [];
  for (last of users()) {
    const flags = idle && [...new Set(idle.map(({ feature }) => assertDefined(feature)))];
    const before = idle && new Set(idle.map(ruleId));
    idle = finish(file.findings(partOf(last), at, flags)).filter(
      (finding) => isIdle(finding) && (before?.has(ruleId(finding)) ?? true),
    );
    if (idle.length === 0) break;
  }
  // Counting values takes memory, so only those that a message shows are counted, an input at a time.
  const read = (idle ?? []).flatMap((finding) =>
    finding.kind === "matches-nobody" ? [...finding.samples.keys()] : [],
  );
  for (const name of new Set(read.map((name) => (name === TARGETING_KEY && !inputs.has(name) ? "key" : name))))
    inputs.set(name, assertDefined(finish(summariseInputs(onlyInput(name, users))).get(name)));
  const confirmed = new Set(idle?.map(ruleId));
  return finish(file.findings(partOf(last), at)).filter(
    (finding) => !isIdle(finding) || confirmed.has(ruleId(finding)),
  );
}
