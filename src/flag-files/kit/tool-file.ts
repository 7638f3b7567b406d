// A file of flags, from what its adapter knows. It is only read: never translated, stored or served.

import { createRequire } from "node:module";
import { NO_USERS } from "../../analysis/findings/any-tool.js";
import type { Finding } from "../../analysis/findings/finding.js";
import type { Engine, FlagFile } from "../../analysis/model/flag-file.js";
import { isTest, readersOf } from "../../analysis/model/walk.js";
import type { Issue } from "../../format/errors.js";
import { once } from "../../support/memoize.js";
import { getOrAdd, unionOf } from "../../support/records.js";
import { listWords, plural, shorten } from "../../support/words.js";
import type { FlagSet, InputsFor } from "./flag-set.js";
import { flagFindings } from "./tool-findings.js";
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

function describeUnknowns(flags: ToolFlag[]): string[] {
  const unknowns = flags.flatMap((flag) => (flag.isAmbiguous ? [] : flag.unknowns));
  const causes = unionOf(unknowns.filter(({ word }) => word === "unknown").map(({ cause }) => cause));
  if (causes.length === 0) return [];
  return [`Some answers are unknown, because ${listWords(causes, "and", 5)}. A change there cannot be seen.`];
}

/** `renamed` maps a tool's attributes to the inputs that they were taken for. */
function describeRenames({ tool }: Engine, renamed: ReadonlyMap<string, string>): string[] {
  const [first] = renamed;
  if (!first) return [];
  const [attribute, input] = first;
  const taken = attribute === input ? "given for every user" : `the input ${shorten(input)}`;
  const rest = renamed.size > 1 ? `, and likewise for ${plural(renamed.size - 1, "more attribute")}` : "";
  return [`This takes ${tool}’s ${shorten(attribute)} to be ${taken}${rest}.`];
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
  const namesOf = (input: string) => unionOf([input, ...document.sourcesOf(input)].flatMap((name) => name ?? []));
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
      return [...(document.notes ?? []), ...describeUnknowns(everyFlag()), ...describeRenames(engine, renamed)];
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
          const found = set.flags.has(feature) ? yield* flagFindings(namesOf, set, feature, population, at) : [];
          findings.push(found.map((finding) => ({ feature, ...(!only && { environment }), ...finding })));
        }
      }
      return findings.flat();
    },
    checks: () => [],
    inputsRead: once(() => {
      const readers = [...new Set(everyFlag().flatMap(({ model }) => readersOf(model)))];
      const tests = readers.filter(isTest);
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
