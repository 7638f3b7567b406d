import { sizeOf } from "../analysis/cost.js";
import { type InputSize, type Population, type User, withTargetingKey } from "../analysis/population.js";
import type { Context } from "../engine/types.js";
import { isScalar, own } from "../support/records.js";
import { shorten } from "../support/words.js";
import type { Work } from "../support/work.js";

export const MOST_USERS = 10_000;
const MOST_SAMPLES = 120;
const LONGEST_SAMPLE = 100;

const NAME_INPUTS = [/^(user[._ ])?(full[_ ]?)?name$/i, /^(user[._ ])?e-?mail$/i];
const GROUP_INPUTS = [
  /company[._ ]?name$/i,
  /(^|\.)(company|organi[sz]ation|org|team|tenant|account)$/i,
  /subdomain$/i,
];

function* summariseInputs(contexts: readonly Context[]) {
  const inputs = new Map<string, { size: InputSize; samples: Set<string> }>();
  for (const context of contexts) {
    for (const name of Object.keys(context)) {
      const value = context[name];
      const input = inputs.get(name) ?? { size: { items: 0, characters: 0 }, samples: new Set() };
      inputs.set(name, input);
      const { items, characters } = sizeOf(value);
      input.size.items = Math.max(input.size.items, items);
      input.size.characters = Math.max(input.size.characters, characters);
      for (const item of Array.isArray(value) ? value : [value]) {
        if (input.samples.size === MOST_SAMPLES) break;
        if (isScalar(item) && String(item).length <= LONGEST_SAMPLE) input.samples.add(String(item));
      }
    }
    yield;
  }
  return new Map([...inputs].map(([name, { size, samples }]) => [name, { size, samples: [...samples] }]));
}

/** Contexts are flat, have no null values, and each has its own `key`. Members of a group end up side by side. */
export function* buildPopulation(contexts: readonly Context[]): Work<Population> {
  const inputs = yield* summariseInputs(contexts);
  const reader = (patterns: RegExp[]) => {
    const name = patterns.flatMap((pattern) => [...inputs.keys()].filter((input) => pattern.test(input)))[0];
    return (context: Context) => (name === undefined ? "" : shorten(String(own(context, name) ?? "")));
  };
  const nameOf = reader(NAME_INPUTS);
  const groupOf = reader(GROUP_INPUTS);
  const groups = new Map<string, User[]>();
  for (const context of contexts) {
    const key = String(context.key);
    const user = {
      key,
      name: nameOf(context) || shorten(key),
      group: groupOf(context),
      context: withTargetingKey(context),
    };
    const members = groups.get(user.group);
    if (members) members.push(user);
    else groups.set(user.group, [user]);
  }
  const users = [...groups.values()].flat();
  return { users, byKey: new Map(users.map((user) => [user.key, user])), inputs };
}
