// A file of flags, from what its adapter knows. It is only read: never translated, stored or served.
import { createRequire } from "node:module";
import type { Population } from "../../analysis/audience/population.js";
import { inputFindings, NO_USERS } from "../../analysis/findings/any-tool.js";
import type { Finding } from "../../analysis/findings/finding.js";
import { Reachability } from "../../analysis/findings/reachability.js";
import type { Engine, FlagFile } from "../../analysis/model/flag-file.js";
import type { Test } from "../../analysis/model/model.js";
import { readersOf, ruleNameIn } from "../../analysis/model/walk.js";
import type { Issue } from "../../format/errors.js";
import { once } from "../../support/memoize.js";
import { assertDefined, getOrAdd, unionOf } from "../../support/records.js";
import { listWords, plural, shorten } from "../../support/words.js";
import type { Work } from "../../support/work.js";
import type { FlagSet, InputsFor } from "./flag-set.js";
import { ToolFlag } from "./tool-flag.js";

export interface ToolDocument {
  engine: Engine;
  /** Those that it names. Only a file with several needs one chosen. */
  environments: string[];
  /** Beside those of its flags. */
  problems(): Issue[];
  notes?: string[];
  isPartial?: boolean;
  /** The inputs that an attribute comes from: the first that a user has. */
  sourcesOf(attribute: string): [preferred: string, fallback?: string];
  /** What to call an attribute in a model, if not by its own name. */
  inputFor?(attribute: string): string;
  open(environment: string, inputsFor: InputsFor): FlagSet<unknown>;
}

export function engineOf(tool: string, packageName: string, manifest = `${packageName}/package.json`): Engine {
  const { version } = createRequire(import.meta.url)(manifest) as { version: string };
  return { tool, name: `${packageName} ${version}` };
}

function* flagFindings(
  document: ToolDocument,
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
  const sourcesOf = (input: string) => [input, ...document.sourcesOf(input).flatMap((name) => name ?? [])];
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

/** `inUse` are the names of inputs in another tool's file, and among the users, that this one is compared with. */
export function toolFile(document: ToolDocument, inUse?: ReadonlySet<string>): FlagFile {
  const { engine, environments: named } = document;
  const renamed = new Map<string, string>();
  function inputsFor(attribute: string): string[] {
    const [preferred, fallback] = document.sourcesOf(attribute);
    if (!inUse || fallback === undefined) return [document.inputFor?.(attribute) ?? attribute];
    // Where both names are in use, a proof may assume nothing about how they relate.
    if (fallback !== "key" && inUse.has(preferred) && inUse.has(fallback)) return [preferred, fallback];
    const input = inUse.has(preferred) ? preferred : fallback;
    if (input !== attribute || fallback === "key") renamed.set(attribute, input);
    return [input];
  }
  const sets = new Map((named.length > 0 ? named : [""]).map((name) => [name, document.open(name, inputsFor)]));
  const [only] = sets.size === 1 ? sets.values() : [];
  const flags = new Map<string, ToolFlag>();
  function flag(key: string, environment = ""): ToolFlag | undefined {
    const set = only ?? sets.get(environment);
    return set?.flags.has(key)
      ? getOrAdd(flags, JSON.stringify([key, only ? "" : environment]), () => new ToolFlag(set, key))
      : undefined;
  }
  const flagKeys = unionOf(...[...sets.values()].map((set) => [...set.flags.keys()]));
  const everyFlag = () =>
    [...sets.keys()].flatMap((environment) => flagKeys.flatMap((key) => flag(key, environment) ?? []));
  return {
    engine,
    environments: only ? undefined : named,
    flagKeys,
    needsKey: false,
    isPartial: document.isPartial ?? false,
    flag,
    beside: (names) => toolFile(document, names),
    get notes() {
      const causes = unionOf(
        everyFlag().flatMap(({ unknowns, isAmbiguous }) =>
          isAmbiguous ? [] : unknowns.filter(({ word }) => word === "unknown").map(({ cause }) => cause),
        ),
      );
      const names = [...renamed].map(
        ([attribute, input]) =>
          `${shorten(attribute)} to be ${attribute === input ? "given for every user" : `the input ${shorten(input)}`}`,
      );
      return [
        ...(document.notes ?? []),
        ...(causes.length > 0
          ? [`Some answers are unknown, because ${listWords(causes, "and", 5)}. A change there cannot be seen.`]
          : []),
        ...(names.length > 0
          ? [
              `This takes ${engine.tool}’s ${names[0]}${names.length > 1 ? `, and likewise for ${plural(names.length - 1, "more attribute")}` : ""}.`,
            ]
          : []),
      ];
    },
    problems: once(() => {
      const faults = [...sets.values()].flatMap((set) =>
        [...set.flags].flatMap(
          ([key, { fault, written, what }]) =>
            fault ??
            (set.isTangled(key)
              ? written.issue(`The prerequisites of the ${what} go round in a circle, or too deep.`)
              : []),
        ),
      );
      return [...new Map([...document.problems(), ...faults].map((issue) => [JSON.stringify(issue), issue])).values()];
    }),
    *findings(population = NO_USERS, at, keys = flagKeys) {
      const findings: Finding[][] = [];
      for (const feature of keys) {
        for (const [environment, set] of sets) {
          const found = set.flags.has(feature) ? yield* flagFindings(document, set, feature, population, at) : [];
          findings.push(found.map((finding) => ({ feature, ...(!only && { environment }), ...finding })));
        }
      }
      return findings.flat();
    },
    checks: () => [],
    inputsRead: once(() => {
      const readers = [...new Set(everyFlag().flatMap(({ model }) => readersOf(model)))];
      const tests = readers.filter((reader): reader is Test => "holds" in reader);
      const namesOf = (input: string) =>
        unionOf(
          [input],
          document.sourcesOf(input).flatMap((name) => name ?? []),
        );
      const asText = tests.filter(
        ({ form }) => form?.kind === "text" && form.values.length > 0 && !form.numberBounds?.length,
      );
      return {
        conditions: tests.flatMap(({ like }) => (like ? namesOf(like.input).map((input) => ({ ...like, input })) : [])),
        subjects: unionOf(readers.flatMap(({ inputs }) => inputs)).flatMap(namesOf),
        texts: unionOf(asText.flatMap(({ like }) => like?.input ?? [])).flatMap(namesOf),
        mayReadOthers: true,
      };
    }),
  };
}
