// The nearest of our conditions to a flagd comparison. It only suggests values to try.
import type { OperatorName } from "../../engine/operators.js";
import type { Condition } from "../../engine/types.js";
import { readInstant, readVersion } from "../../engine/values.js";
import type { Scalar } from "../../support/json.js";
import { isScalar } from "../../support/records.js";
import { nameRead, operationOf } from "./expressions.js";

function operatorLike(
  name: string,
  isInputFirst: boolean,
  [value]: Scalar[],
  isList: boolean,
): OperatorName | undefined {
  if (name === "in") return isInputFirst ? (isList ? "IsOneOf" : undefined) : "Contains";
  if (isList || value === undefined) return undefined;
  if (name.startsWith("=")) return "IsOneOf";
  if (name.startsWith("!=")) return "NotIsOneOf";
  if (name === "sem_ver") return readVersion(value) && "VersionAtLeast";
  if (/^[<>]/.test(name))
    return typeof value === "number" ? "GreaterThan" : readInstant(value) === undefined ? undefined : "After";
  if (!isInputFirst) return undefined;
  return name === "starts_with" ? "StartsWith" : name === "ends_with" ? "EndsWith" : undefined;
}

/** Undefined unless the rule compares one input, as it is, with values that are written out. */
export function conditionLike(rule: unknown): Condition | undefined {
  const { name = "", args: given = [] } = operationOf(rule) ?? {};
  const args = name === "sem_ver" ? given.toSpliced(1, 1) : given;
  const position = args.findIndex((arg) => nameRead(arg) !== undefined);
  const input = nameRead(args[position]);
  const others = args.toSpliced(position, 1);
  const values = others.flat();
  if (!input || input.startsWith("$flagd") || values.length === 0 || !values.every(isScalar)) return undefined;
  const operator = operatorLike(name, position === 0, values, others.some(Array.isArray));
  return operator && { input, operator, values };
}
