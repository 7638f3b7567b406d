// The adapter for flagd. A file is only read: never translated, stored or served.

import type { Population } from "../../analysis/audience/population.js";
import { inputFindings, NO_USERS } from "../../analysis/findings/any-tool.js";
import type { Finding } from "../../analysis/findings/finding.js";
import { onlyValueOf, Reachability } from "../../analysis/findings/reachability.js";
import type { FlagFile } from "../../analysis/model/flag-file.js";
import { decidersIn, leavesIn } from "../../analysis/model/walk.js";
import { formatPath, type Issue } from "../../format/errors.js";
import type { Work } from "../../support/work.js";
import { flagdContext } from "./context.js";
import type { FlagdDocument } from "./document.js";
import { ENGINE, schemaFault } from "./engine.js";
import { FlagdFlag } from "./flagd-flag.js";

function problemsOf({ key, fault, definition }: FlagdFlag): Issue[] {
  if (fault) return [{ path: formatPath(["flags", key]), message: `This flag cannot be read. ${fault}` }];
  const found = schemaFault(key, definition);
  if (!found) return [];
  const path = formatPath(["flags", key, ...found.path.map((step) => (/^\d+$/.test(step) ? Number(step) : step))]);
  return [{ path, message: `By flagd’s schema this ${found.message}. flagd-core serves the flag all the same.` }];
}

function* findingsOf(
  { key, fault, rules, model, builder }: FlagdFlag,
  population: Population,
  at: number,
): Work<Finding[]> {
  if (fault || rules.targeting === null) return [];
  const known = Object.keys(rules.variants);
  const reachability = new Reachability(at);
  const unreachable = yield* reachability.unreachableRules(model);
  const value = onlyValueOf(yield* reachability.values(model));
  const findings: Finding[] = [
    ...[...builder.missingVariants].map((name) => ({ kind: "missing-variant", name, known }) as const),
    ...(value === undefined ? [] : [{ kind: "ready-to-remove", value, removable: "targeting" } as const]),
    ...unreachable,
    ...inputFindings(model, population, { unsafeKey: "key", isNested: true }),
  ];
  return findings.map((finding) => ({ feature: key, ...finding }));
}

export function flagdFile(document: FlagdDocument): FlagFile {
  const flags = new Map(document.entries.map((entry) => [entry.key, new FlagdFlag(entry)]));
  let problems: Issue[] | undefined;
  return {
    engine: { tool: "flagd", name: ENGINE },
    environments: undefined,
    flagKeys: [...flags.keys()],
    needsKey: false,
    contextAsGiven: flagdContext,
    flag: (key) => flags.get(key),
    problems() {
      problems ??= [...document.problems, ...[...flags.values()].flatMap(problemsOf)];
      return problems;
    },
    *findings(population = NO_USERS, at, keys = [...flags.keys()]) {
      const chosen = keys.flatMap((key) => flags.get(key) ?? []);
      const findings = [];
      for (const flag of chosen) findings.push(...(yield* findingsOf(flag, population, at)));
      return findings;
    },
    checks: () => [],
    inputsRead() {
      const models = [...flags.values()].map(({ model }) => model);
      const tests = models.flatMap(leavesIn).filter((leaf) => leaf.kind === "test");
      const readers = [...tests, ...models.flatMap(decidersIn)];
      return {
        conditions: tests.flatMap(({ like }) => like ?? []),
        subjects: readers.flatMap(({ inputs }) => inputs),
        mayReadOthers: true,
      };
    },
  };
}
