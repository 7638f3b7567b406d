// One flag's findings, under its tool's own rule names and numbers.
import type { Population } from "../../analysis/audience/population.js";
import { inputFindings } from "../../analysis/findings/any-tool.js";
import type { Finding } from "../../analysis/findings/finding.js";
import { Reachability } from "../../analysis/findings/reachability.js";
import { ruleNameIn } from "../../analysis/model/walk.js";
import { assertDefined } from "../../support/records.js";
import type { Work } from "../../support/work.js";
import type { FlagSet } from "./flag-set.js";

/** `sourcesOf` gives every name that an input may have among the users. */
export function* flagFindings(
  sourcesOf: (input: string) => string[],
  set: FlagSet<unknown>,
  key: string,
  population: Population,
  at: number,
): Work<Finding[]> {
  const model = set.modelOf(key);
  const { written } = assertDefined(set.flags.get(key));
  const unreachable = yield* new Reachability(at).unreachableRules(model);
  const isDead = (position: number) => unreachable.some(({ ruleIndex }) => ruleIndex === position + 1);
  const areAllNeeded =
    model.needsOneRule === true && model.rules.every(({ number }, position) => !number || isDead(position));
  return [...unreachable, ...inputFindings(model, population, { isNested: true, sourcesOf })].flatMap(
    (finding): Finding[] => {
      const { name: ruleName, number, path = [], isNeeded = false } = model.rules[(finding.ruleIndex ?? 0) - 1] ?? {};
      const { ruleIndex: _position, ...rest } = finding;
      const placed = {
        ...rest,
        ...(number && { ruleIndex: number }),
        ruleName,
        position: written.at(...path).position,
      };
      if (placed.kind !== "unreachable-rule") return [placed];
      const coveredByNames = placed.coveredBy.map((index) => ruleNameIn(model, index));
      return number ? [{ ...placed, coveredByNames, isNeeded: isNeeded || areAllNeeded }] : [];
    },
  );
}
