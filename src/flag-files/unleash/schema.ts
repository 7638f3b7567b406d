// The parts of Unleash's features and segments that decide answers.
import { z } from "zod";
import { listOf, optional } from "../kit/definitions.js";

const text = optional(z.string());
const yesOrNo = optional(z.boolean());
const scalar = z.union([z.string(), z.number(), z.boolean()]);

const constraint = z.object({
  contextName: z.string(),
  operator: z.string(),
  values: optional(z.array(z.string().nullable())),
  value: scalar.nullish(),
  inverted: yesOrNo,
  caseInsensitive: yesOrNo,
});

const variants = listOf(
  z.object({
    name: z.string(),
    weight: z.int().nonnegative(),
    stickiness: text,
    payload: optional(z.record(z.string(), z.unknown())),
    overrides: listOf(z.object({ contextName: z.string(), values: z.array(z.string()) })),
  }),
);

const strategy = z.object({
  name: z.string(),
  title: text,
  disabled: yesOrNo,
  parameters: z
    .looseObject({ groupId: scalar.nullish(), stickiness: text, userIds: text, IPs: text, hostNames: text })
    .nullish()
    .transform((given) => given ?? ({} as NonNullable<typeof given>)),
  constraints: listOf(constraint),
  segments: listOf(z.union([z.string(), z.number()])),
  variants,
});

export const FEATURE = z.object({
  name: z.string(),
  enabled: yesOrNo,
  strategies: z.array(strategy),
  variants,
  dependencies: listOf(z.object({ feature: z.string(), enabled: yesOrNo, variants: listOf(z.string()) })),
});

export const SEGMENT = z.object({ name: text, constraints: optional(z.array(constraint)) });

export type Feature = z.output<typeof FEATURE>;
export type Segment = z.output<typeof SEGMENT>;
export type Strategy = z.output<typeof strategy>;
export type Constraint = z.output<typeof constraint>;
export type Variant = Feature["variants"][number];
