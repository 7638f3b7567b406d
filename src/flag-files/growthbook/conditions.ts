// GrowthBook's conditions and saved groups as predicates.
import type { Predicate, Test } from "../../analysis/model/model.js";
import { valueLabel } from "../../analysis/words/sentences.js";
import { Input } from "../../engine/conditions.js";
import type { OperatorName } from "../../engine/operators.js";
import type { Context, Condition as Like } from "../../engine/types.js";
import { readInstant } from "../../engine/values.js";
import type { Scalar } from "../../support/json.js";
import { once } from "../../support/memoize.js";
import { isRecord, isScalar, own, sameJson } from "../../support/records.js";
import { quote, shorten } from "../../support/words.js";
import { BY_TYPE, describeValues, type Reading, type TestDetails } from "../kit/comparisons.js";
import { type Definition, digestOf } from "../kit/definitions.js";
import { FlagSet, type InputsFor } from "../kit/flag-set.js";
import { all, any, fixedTest, not, unknownBecause, unknownTest } from "../kit/parts.js";
import { type Attributes, attributesOf, meets, type SavedGroups, versionsAround } from "./engine.js";
import { type Condition, type Feature, isCondition, JOINERS } from "./schema.js";

const ONE_VALUE: Reading = { dialect: "GrowthBook", mindsTypes: true, onList: "alike", patterns: "JavaScript" };
const ANY_ITEM: Reading = { ...ONE_VALUE, onList: "any-item" };

const ORDERS: Record<string, OperatorName> = {
  $lt: "LessThan",
  $lte: "LessThanOrEqual",
  $gt: "GreaterThan",
  $gte: "GreaterThanOrEqual",
};
const VERSIONS: Record<string, OperatorName> = {
  $veq: "VersionEquals",
  $vlt: "VersionBelow",
  $vlte: "VersionAtMost",
  $vgt: "VersionAbove",
  $vgte: "VersionAtLeast",
};
const LISTS: Record<string, OperatorName> = {
  $in: "IsOneOf",
  $ini: "IsOneOf",
  $nin: "NotIsOneOf",
  $nini: "NotIsOneOf",
};
const OF_LISTS = ["$size", "$elemMatch", "$all", "$alli"];
const KNOWN = [
  ...[ORDERS, VERSIONS, LISTS].flatMap(Object.keys),
  ...OF_LISTS,
  ...JOINERS,
  "$not",
  "$eq",
  "$ne",
  "$vne",
  "$exists",
  "$type",
  "$regex",
  "$regexi",
];
const DEEPEST_GROUP = 10;
const MOST_INLINED_GROUPS = 10_000;

const isOperators = (value: unknown): value is Condition =>
  isRecord(value) && Object.keys(value).every((key) => key.startsWith("$"));

/** Inside an operand that is not taken apart: an operator that may give neither true nor false, or make the engine throw. */
function troubleIn(value: unknown): string | undefined {
  for (const [key, part] of typeof value === "object" && value ? Object.entries(value) : []) {
    const isMalformed = JOINERS.includes(key)
      ? !isCondition({ [key]: part })
      : (key === "$not" || key === "$elemMatch") && !isRecord(part);
    const trouble = isMalformed || (key.startsWith("$") && !KNOWN.includes(key)) ? key : troubleIn(part);
    if (trouble) return trouble;
  }
  return undefined;
}

const scalarsIn = (value: unknown): Scalar[] =>
  isScalar(value) ? [value] : Object.values(value ?? {}).flatMap(scalarsIn);

export abstract class Conditions extends FlagSet<Feature> {
  /** Inputs that the engine is given under their very names. */
  protected abstract readonly asWritten: ReadonlySet<string>;
  protected readonly groupsDigest = once(() => digestOf(this.savedGroups));
  protected override readonly keyAttribute = "id";
  private last: { context: Context; given: Attributes } | undefined;
  private inlinedGroups = 0;

  constructor(
    features: ReadonlyMap<string, Definition<Feature>>,
    /** Undefined where the file cannot hold them. */
    protected readonly savedGroups: SavedGroups | undefined,
    inputsFor: InputsFor,
  ) {
    super(features, inputsFor);
  }

  /** Every test and flag asks about one user before the next. */
  contextAsGiven(context: Context): Attributes {
    if (this.last?.context !== context) this.last = { context, given: attributesOf(context, this.asWritten) };
    return this.last.given;
  }

  protected attributeOf = (name: string, context: Context) =>
    new Input(name).read(this.contextAsGiven(context)) ?? undefined;

  private asking = (path: string, operators: unknown) => (context: Context) =>
    meets(this.contextAsGiven(context), { [path]: operators });

  private compared(like: Like, reading: Reading, operators: Condition, details?: TestDetails): Test {
    const { input, operator } = like;
    // An empty id counts as none.
    const values = like.values.filter((value) => value !== "" || input !== "id" || !operator.endsWith("IsOneOf"));
    const restated = (other: Like) =>
      other.operator.endsWith("IsOneOf")
        ? this.listTest(
            input,
            `$${other.operator === "IsOneOf" ? "" : "n"}in${reading.ignoresCase ? "i" : ""}`,
            other.values,
          )
        : undefined;
    return this.comparison({ ...like, values }, reading, operators, this.asking(input, operators), {
      restated,
      ...details,
    });
  }

  private listTest(input: string, operator: string, values: Scalar[], details?: TestDetails): Test {
    const like = { input, operator: own(LISTS, operator) ?? "IsOneOf", values };
    return this.compared(like, { ...ANY_ITEM, ignoresCase: operator.endsWith("i") }, { [operator]: values }, details);
  }

  private whole(path: string, operator: string, operand: unknown, details?: TestDetails): Test {
    const text = `${shorten(path)} ${operator} ${valueLabel(operand)}`;
    const operators = { [operator]: operand };
    const trouble = troubleIn(operators);
    if (trouble)
      return unknownTest(text, unknownBecause(`we cannot follow the operator ${shorten(trouble)} there`), [
        path,
        operators,
        this.groupsDigest(),
      ]);
    const common = { text, literals: scalarsIn(operand), readsList: OF_LISTS.includes(operator) };
    return this.test(path, [ONE_VALUE.dialect, operators], this.asking(path, operators), { ...common, ...details });
  }

  private includes(path: string, values: Scalar[]): Predicate {
    const isList = this.whole(path, "$type", "array", {
      text: `${shorten(path)} is a list`,
      form: BY_TYPE,
      usually: true,
      goesWithoutSaying: true,
    });
    return all(
      isList,
      ...values.map((value) =>
        this.listTest(path, "$in", [value], {
          text: `${shorten(path)} includes ${describeValues([value])}`,
          readsList: true,
        }),
      ),
    );
  }

  /** Text is compared letter by letter, which is how dates are too. */
  private textOrder(input: string, operator: string, bound: string): Test {
    const form = { kind: "order", scale: "text", bounds: [bound], numberBounds: [], onList: "alike" } as const;
    const text = `${shorten(input)} sorts ${operator.startsWith("$l") ? "before" : "after"} ${quote(bound)}${operator.endsWith("e") ? " or equals it" : ""}`;
    const like: Like = { input, operator: operator.startsWith("$l") ? "Before" : "After", values: [bound] };
    if (readInstant(bound) === undefined) return this.whole(input, operator, bound, { form, text });
    return this.compared(like, ONE_VALUE, { [operator]: bound }, { form, text, isUnlike: operator.endsWith("e") });
  }

  private listGroup(input: string, id: string, values: unknown, isNegated: boolean): Predicate {
    const text = `${shorten(input)} is ${isNegated ? "not " : ""}in the saved group ${shorten(id)}`;
    if (!Array.isArray(values)) return fixedTest(`the saved group ${shorten(id)} is a list`, false);
    const operator = isNegated ? "$nin" : "$in";
    return values.every(isScalar)
      ? this.listTest(input, operator, values, { text })
      : this.whole(input, operator, values, { text });
  }

  /** Undefined where the file says who is in it. */
  private unknownGroup(id: string, use: unknown): Test | undefined {
    const group = own(this.savedGroups ?? {}, id);
    const isElsewhere = isRecord(group) && group.type !== "list" && group.type !== "condition";
    if (this.savedGroups && !isElsewhere && this.inlinedGroups < MOST_INLINED_GROUPS) return undefined;
    return unknownTest(
      `the user is in the saved group ${shorten(id)}`,
      unknownBecause(`the members of the saved group ${shorten(id)} are not in the file`),
      [id, use, this.groupsDigest()],
    );
  }

  private inGroup(path: string, id: string, isNegated: boolean): Predicate {
    const [unknown, group = []] = [this.unknownGroup(id, path), own(this.savedGroups ?? {}, id)];
    if (unknown) return isNegated ? not(unknown) : unknown;
    return this.listGroup(path, id, isRecord(group) && group.type === "list" ? group.values : group, isNegated);
  }

  /** `visited` are the groups that this one is inside. */
  private savedGroup(reference: unknown, visited: string[]): Predicate {
    const { id, attributeKey } = isRecord(reference) ? reference : {};
    const never = fixedTest(`the saved group ${valueLabel(id)} can be used here`, false);
    if (
      typeof id !== "string" ||
      visited.includes(id) ||
      (attributeKey !== undefined && typeof attributeKey !== "string")
    )
      return never;
    const [unknown, group] = [this.unknownGroup(id, reference), own(this.savedGroups ?? {}, id)];
    if (unknown || !isRecord(group)) return unknown ?? never;
    const attribute = attributeKey ?? group.attributeKey;
    if (group.type === "list")
      return typeof attribute === "string" ? this.listGroup(attribute, id, group.values, false) : never;
    if (!isCondition(group.condition) || visited.length === DEEPEST_GROUP)
      return unknownTest(
        `the user is in the saved group ${shorten(id)}`,
        unknownBecause(`the saved group ${shorten(id)} cannot be read`),
        [id, this.groupsDigest()],
      );
    this.inlinedGroups++;
    return this.entries(group.condition, [...visited, id]);
  }

  private operator(input: string, operator: string, operand: unknown): Predicate {
    const operators = { [operator]: operand };
    const compared = (name: OperatorName, values: Scalar[], details?: TestDetails, ignoresCase?: boolean) =>
      this.compared({ input, operator: name, values }, { ...ONE_VALUE, ignoresCase }, operators, details);
    const [order, version] = [own(ORDERS, operator), own(VERSIONS, operator)];
    if (operator === "$not") return not(this.attribute(input, operand));
    if (operator === "$vne") return not(this.operator(input, "$veq", operand));
    if (operator === "$exists") return compared("Exists", [Boolean(operand)]);
    if (operator === "$eq" || operator === "$ne") {
      if (operand === null) return compared("Exists", [operator === "$ne"]);
      if (isScalar(operand)) return compared(operator === "$eq" ? "IsOneOf" : "NotIsOneOf", [operand]);
    }
    if (own(LISTS, operator) && Array.isArray(operand) && operand.every(isScalar))
      return this.listTest(input, operator, operand);
    if (order && typeof operand === "number") return compared(order, [operand]);
    if (operator === "$inGroup" || operator === "$notInGroup")
      return this.inGroup(input, String(operand), operator === "$notInGroup");
    if (typeof operand === "string") {
      const form = {
        kind: "order",
        scale: "version",
        dialect: ONE_VALUE.dialect,
        bounds: [operand],
        textsAround: versionsAround,
        numberBounds: [],
        onList: "alike",
      } as const;
      if (order) return this.textOrder(input, operator, operand);
      if (version) return compared(version, [operand], { form });
      if (operator === "$regex" || operator === "$regexi")
        return compared("MatchesPattern", [operand], {}, operator === "$regexi");
    }
    if (operator === "$all" && Array.isArray(operand) && operand.every(isScalar)) return this.includes(input, operand);
    if (operator === "$elemMatch" && isRecord(operand) && isScalar(operand.$eq) && Object.keys(operand).length === 1)
      return this.includes(input, [operand.$eq]);
    const isByType = operator === "$type" || (operator === "$size" && (operand === 0 || sameJson(operand, { $gt: 0 })));
    return this.whole(input, operator, operand, isByType ? { form: BY_TYPE } : {});
  }

  private attribute(path: string, wanted: unknown): Predicate {
    if (isOperators(wanted))
      return all(...Object.entries(wanted).map(([operator, operand]) => this.operator(path, operator, operand)));
    if (wanted === null || isScalar(wanted)) return this.operator(path, "$eq", wanted);
    const details = {
      text: `${shorten(path)} is ${valueLabel(wanted)}`,
      literals: scalarsIn(wanted),
      readsList: Array.isArray(wanted),
    };
    return this.test(path, [ONE_VALUE.dialect, wanted], this.asking(path, wanted), details);
  }

  private entries(condition: Condition, visited: string[]): Predicate {
    const parts = Object.entries(condition).map(([key, value]) => {
      if (key === "$savedGroup") return this.savedGroup(value, visited);
      if (key === "$not") return not(this.entries(value as Condition, visited));
      if (!JOINERS.includes(key)) return this.attribute(key, value);
      const each = (value as Condition[]).map((inner) => this.entries(inner, visited));
      // An empty $or holds.
      const joined = key === "$and" || each.length === 0 ? all(...each) : any(...each);
      return key === "$nor" ? not(joined) : joined;
    });
    return all(...parts);
  }

  protected condition(condition: Condition = {}): Predicate {
    this.inlinedGroups = 0;
    return this.entries(condition, []);
  }
}
