// Configs whose flags name segments and each other, and follow schedules. A part names only those before it.
import fc from "fast-check";
import * as arbitrary from "./arbitraries.js";
import { schedule } from "./configs.js";

export const SEGMENTS = ["s1", "s2", "s3"];
export const FLAGS = ["a", "b", "c"];
/** In order of time, which is not their order as text. */
const STARTS = ["2031-01-11T09:00:00+09:00", "2031-01-11T01:00:00Z", "2031-01-10T23:00:00-05:00"];
export const INSTANTS = STARTS.map(Date.parse).flatMap((start) => [start - 1, start]);

const some = (pool) => fc.shuffledSubarray(pool, { minLength: 1 });
const onSegments = (keys) => fc.record({ operator: fc.constantFrom("InSegment", "NotInSegment"), values: some(keys) });
const onFlags = (keys) =>
  fc.record({
    input: fc.constantFrom(...keys),
    operator: fc.constantFrom("FlagServes", "NotFlagServes"),
    values: some([...arbitrary.VARIANTS, "unlisted"]),
  });

function conditions(segments, flags) {
  const one = fc.oneof(
    arbitrary.condition,
    ...(segments.length ? [onSegments(segments)] : []),
    ...(flags.length ? [onFlags(flags)] : []),
  );
  return fc.tuple(one, fc.array(one, { maxLength: 1 })).map(([first, and]) => ({ ...first, and }));
}

const step = arbitrary.resolution;
const timed = fc.oneof(
  step,
  fc
    .tuple(step, fc.subarray(STARTS, { minLength: 1 }), fc.tuple(step, step, step))
    .map(([first, starts, later]) => schedule(first, ...starts.map((at, position) => [at, later[position]]))),
);

const before = (keys, key) => keys.slice(0, keys.indexOf(key));

export const segment = (key) => fc.record({ rules: fc.array(conditions(before(SEGMENTS, key), []), { maxLength: 3 }) });

export function targeting(key) {
  const rule = fc
    .tuple(conditions(SEGMENTS, before(FLAGS, key)), timed)
    .map(([written, resolution]) => ({ ...written, resolution }));
  return fc.record({
    resolution: timed,
    rulesEnabled: fc.constantFrom(true, true, true, false),
    rules: fc.array(rule, { maxLength: 4 }),
  });
}

const feature = (key) =>
  fc.record(
    {
      type: fc.constant("string"),
      variants: fc.constant(arbitrary.VARIANTS),
      targeting: fc.record({ production: targeting(key) }),
      seed: fc.constant("shared"),
    },
    { requiredKeys: ["type", "variants", "targeting"] },
  );

const each = (keys, make) => fc.record(Object.fromEntries(keys.map((key) => [key, make(key)])));

export const config = fc
  .record({ segments: each(SEGMENTS, segment), features: each(FLAGS, feature) })
  .map((parts) => JSON.parse(JSON.stringify({ environments: { production: {} }, ...parts })));
