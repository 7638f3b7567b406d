import type { OperatorName } from "../../engine/operators.js";
import { OPERATORS } from "../../engine/operators.js";
import type { Condition, Rule } from "../../engine/types.js";
import type { Scalar } from "../../support/json.js";
import { isScalar } from "../../support/records.js";
import { quote } from "../../support/words.js";
import type { Path } from "../errors.js";
import { CONFIG_LIMITS } from "../limits.js";
import { patternProblem, patternSize } from "../patterns.js";
import { type Checker, complete } from "./checker.js";
import * as fields from "./fields.js";
import { type FlagShape, readResolution } from "./resolution.js";
import * as shapes from "./shapes.js";

const CONDITION_PROPERTIES = shapes.propertiesOf(shapes.condition);
const RULE_PROPERTIES = shapes.propertiesOf(shapes.rule);

const isPlainValue = (raw: unknown) =>
  typeof raw === "number" ? Number.isFinite(raw) && !Object.is(raw, -0) : isScalar(raw);

function checkPattern(check: Checker, pattern: string, path: Path): void {
  const isShort = pattern.length <= CONFIG_LIMITS.patternLength;
  if (isShort && !check.affordPattern(patternSize(pattern), path)) return;
  const problem = patternProblem(pattern);
  if (problem) check.report(path, problem);
}

function readValue(check: Checker, raw: unknown, path: Path, name: OperatorName | undefined): Scalar | undefined {
  const value = check.field(fields.scalar, raw, path);
  if (value === undefined || name === undefined) return undefined;
  const operator = OPERATORS[name];
  if (operator.kind === "pattern") checkPattern(check, String(value), path);
  if (operator.kind === "range" && !operator.scale.canRead(value)) {
    check.report(path, `${name} cannot read ${quote(String(value))}. Write ${operator.scale.expects}.`);
  }
  // JSON writes -0 as 0.
  return value === 0 ? 0 : value;
}

function readCondition(check: Checker, raw: Record<string, unknown>, path: Path): Condition | undefined {
  const input = check.field(fields.input, raw.input, [...path, "input"]);
  const operator = check.field(fields.operator, raw.operator, [...path, "operator"]);
  const list = check.list(raw.values, [...path, "values"], "values", 1, CONFIG_LIMITS.values);
  if (list && list.length > 1 && operator && OPERATORS[operator].kind === "range") {
    check.report([...path, "values"], `${operator} takes exactly one value. Remove the others.`);
  }
  // Lists run to 10,000 values, so the usual kind skips the reading of each.
  const isPlainList = operator && OPERATORS[operator].kind === "text" && list?.every(isPlainValue);
  const values = isPlainList
    ? (list as Scalar[])
    : complete(list?.map((value, index) => readValue(check, value, [...path, "values", index], operator)));
  return input && operator && values ? { input, operator, values } : undefined;
}

function readAnd(check: Checker, raw: unknown, path: Path): Condition[] | undefined {
  if (raw === undefined) return [];
  const list = check.list(raw, path, "conditions", 0, Number.POSITIVE_INFINITY);
  if (!list || !check.withinLimit(list.length + 1, path, "conditions", CONFIG_LIMITS.conditions)) return undefined;
  return complete(
    list.map((item, index) => {
      const condition = check.object(item, [...path, index], "a condition", CONDITION_PROPERTIES);
      return condition && readCondition(check, condition, [...path, index]);
    }),
  );
}

export function readRule(check: Checker, raw: unknown, path: Path, flag: FlagShape): Rule | undefined {
  const rule = check.object(raw, path, "a rule", RULE_PROPERTIES);
  if (!rule) return undefined;
  const condition = readCondition(check, rule, path);
  const and = readAnd(check, rule.and, [...path, "and"]);
  const description = check.field(fields.optionalText, rule.description, [...path, "description"]);
  const resolution = readResolution(check, rule.resolution, [...path, "resolution"], flag);
  if (!condition || !and || !resolution) return undefined;
  return { ...condition, ...(and.length > 0 && { and }), ...(description && { description }), resolution };
}
