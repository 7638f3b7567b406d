// What can be said about a flagd flag from the way it is written.
import type { Finding } from "../../analysis/findings/findings.js";
import { valueLabel } from "../../analysis/words/sentences.js";
import { formatPath, type Issue } from "../../format/errors.js";
import { isScalar, own, sameJson } from "../../support/records.js";
import { nearName, quote, suggest } from "../../support/words.js";
import { schemaFault } from "./engine.js";
import { branchesOf, operationOf, splitOf } from "./expressions.js";
import type { FlagdFlag } from "./flagd-flag.js";

/** The variant names that a rule may give: null for the default, and undefined for one that it works out. */
function resultsOf(rule: unknown): (string | null | undefined)[] {
  if (rule === null || isScalar(rule)) return [rule === null ? null : String(rule)];
  const operation = operationOf(rule);
  if (operation?.name === "if") {
    const { tests, otherwise } = branchesOf(operation);
    return [...tests.map(({ result }) => result), otherwise].flatMap(resultsOf);
  }
  if (operation?.name !== "fractional") return [undefined];
  const { subject, buckets } = splitOf(operation);
  const shares = buckets.filter(([, weight]) => weight !== 0).flatMap(([result]) => resultsOf(result));
  // A user who lacks the subject gets the default.
  return subject.length > 0 || shares.length === 0 ? [...shares, null] : shares;
}

export function problemsOf({ key, fault, definition }: FlagdFlag): Issue[] {
  if (fault) return [{ path: formatPath(["flags", key]), message: `This flag cannot be read. ${fault}` }];
  const found = schemaFault(key, definition);
  if (!found) return [];
  const path = formatPath(["flags", key, ...found.path.map((step) => (/^\d+$/.test(step) ? Number(step) : step))]);
  return [{ path, message: `By flagd’s schema this ${found.message}. flagd-core serves the flag all the same.` }];
}

function isKnown(name: string, inputs: ReadonlySet<string>): boolean {
  return (
    name === "targetingKey" ||
    [...inputs].some((input) => `${input}.`.startsWith(`${name}.`) || name.startsWith(`${input}.`))
  );
}

/** `inputs` are those that at least one user has, if users are known. */
export function findingsOf(flag: FlagdFlag, inputs?: ReadonlySet<string>): Finding[] {
  const { key: feature, rules } = flag;
  if (flag.fault || rules.targeting === null) return [];
  const findings: Finding[] = [];
  const results = [...new Set(resultsOf(rules.targeting))];
  for (const name of results) {
    if (typeof name !== "string" || Object.hasOwn(rules.variants, name)) continue;
    const message = `The targeting names ${quote(name)}, which is no variant, so those users get an error.`;
    findings.push({
      kind: "missing-variant",
      feature,
      message: `${message} ${suggest(name, Object.keys(rules.variants))}`,
    });
  }
  const [only, ...others] = results.map((name) =>
    name === undefined ? name : own(rules.variants, name ?? String(rules.defaultVariant)),
  );
  if (only !== undefined && others.every((value) => sameJson(value, only))) {
    const message = `This flag’s targeting can only serve one value, ${valueLabel(only)}. Correct a branch, or remove the targeting.`;
    findings.push({ kind: "ready-to-remove", feature, message });
  }
  for (const name of flag.inputs) {
    if (name === "key") {
      findings.push({
        kind: "targeting-key",
        feature,
        message: 'flagd is given a user’s key as "targetingKey", so "key" is missing.',
      });
    } else if (inputs && !isKnown(name, inputs)) {
      const near = nearName(name, inputs);
      findings.push({
        kind: "unknown-input",
        feature,
        message: `No user has the input ${quote(name)}.${near ? ` Did you mean ${quote(near)}?` : ""}`,
      });
    }
  }
  return findings;
}
