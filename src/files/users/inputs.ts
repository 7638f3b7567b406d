import { conditionsOf } from "../../engine/conditions.js";
import { OPERATORS } from "../../engine/operators.js";
import type { Condition, Config } from "../../engine/types.js";
import { readSpelledDate } from "./dates.js";
import { readSpelledNumber } from "./numbers.js";

/** How the rules read an input, strongest claim first. `spelling` means that they depend on its exact text. */
const USES = ["version", "date", "number", "spelling", "other"] as const;
export type InputUse = (typeof USES)[number];

/** The inputs that a config's rules read, which guide how a users file is understood. */
export type InputUses = Record<string, InputUse>;

/** A rule that lists 2.10 or 14.03.2025 is looking for cells written just so. */
function wouldBeRewritten(value: string): boolean {
  const readings = [
    readSpelledNumber(value, "point"),
    readSpelledNumber(value, "comma"),
    readSpelledDate(value, "dmy"),
    readSpelledDate(value, "mdy"),
  ];
  return readings.some((reading) => reading !== undefined) && !readings.some((reading) => String(reading) === value);
}

function useIn({ operator: name, values }: Condition): InputUse {
  const operator = OPERATORS[name];
  if (operator.kind === "range")
    return name.startsWith("Version") ? "version" : name.includes("Than") ? "number" : "date";
  const some = values.slice(0, 5);
  if (operator.kind === "text" && operator.match === "whole") {
    if (some.some((value) => typeof value === "string" && wouldBeRewritten(value))) return "spelling";
    return some.every((value) => typeof value === "number") ? "number" : "other";
  }
  // A rule such as "starts with 2025-" expects dates in ISO form, however the file spells them.
  return some.some((value) => /^\^?\d{4}-/.test(String(value))) ? "other" : "spelling";
}

export function inputsUsedBy(config: Config): InputUses {
  const inputs = new Map<string, InputUse>();
  const add = (name: string, use: InputUse) => {
    if (USES.indexOf(use) <= USES.indexOf(inputs.get(name) ?? "other")) inputs.set(name, use);
  };
  for (const targeting of Object.values(config.features).flatMap((feature) => Object.values(feature.targeting))) {
    for (const condition of targeting.rules.flatMap(conditionsOf)) add(condition.input, useIn(condition));
    for (const { resolution } of [targeting, ...targeting.rules]) {
      if (resolution.type === "distribution" && resolution.by !== undefined) add(resolution.by, "other");
    }
  }
  return Object.fromEntries(inputs);
}
