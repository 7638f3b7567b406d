// A flagd file, as a FlagFile. It is only read: never translated, stored or served.
import type { FlagFile } from "../../analysis/model/flag-file.js";
import { valueLabel } from "../../analysis/words/sentences.js";
import { formatIssue, type Issue } from "../../format/errors.js";
import { own, sameJson } from "../../support/records.js";
import { plural, shorten } from "../../support/words.js";
import { flagdContext } from "./context.js";
import type { FlagdDocument } from "./document.js";
import { ENGINE } from "./engine.js";
import { describeRule, everyPart, operationOf } from "./expressions.js";
import { findingsOf, problemsOf } from "./findings.js";
import { FlagdFlag, type FlagdRules } from "./flagd-flag.js";
import { conditionLike } from "./likeness.js";

const MOST_NOTES = 20;

function variantEdits(was: FlagdRules["variants"], now: FlagdRules["variants"]): string[] {
  return Object.keys({ ...was, ...now }).flatMap((name) => {
    const [before, after, variant] = [own(was, name), own(now, name), `The variant ${shorten(name)}`];
    if (sameJson(before, after)) return [];
    if (before === undefined || after === undefined)
      return `${variant} was ${before === undefined ? "added" : "removed"}`;
    return `${variant} went from ${valueLabel(before)} to ${valueLabel(after)}`;
  });
}

/** Narrows two rules to the smallest parts that hold every difference, keeping a value with its operation. */
function targetingEdit(was: unknown, now: unknown): string {
  if (was === null || now === null)
    return `The targeting was ${was === null ? `added: ${describeRule(now)}` : "removed"}`;
  const [before, after] = [operationOf(was), operationOf(now)];
  if (before && before.name === after?.name && before.args.length === after.args.length) {
    const [position = 0, ...others] = [...before.args.keys()].filter(
      (each) => !sameJson(before.args[each], after.args[each]),
    );
    const parts = [before.args[position], after.args[position]];
    const holdsRules = ["if", "and", "or", "!"].includes(before.name);
    if (holdsRules && others.length === 0 && parts.every(operationOf)) return targetingEdit(parts[0], parts[1]);
  }
  return `In the targeting, ${describeRule(was)} became ${describeRule(now)}`;
}

export class FlagdFile implements FlagFile {
  readonly environments = undefined;
  readonly flagKeys: string[];
  readonly contextAsGiven = flagdContext;
  private readonly flags: Map<string, FlagdFlag>;
  private knownProblems: Issue[] | undefined;

  constructor(private readonly document: FlagdDocument) {
    this.flags = new Map(document.entries.map((entry) => [entry.key, new FlagdFlag(entry)]));
    this.flagKeys = [...this.flags.keys()];
  }

  private get problems(): Issue[] {
    this.knownProblems ??= [...this.document.problems, ...[...this.flags.values()].flatMap(problemsOf)];
    return this.knownProblems;
  }

  get notes(): string[] {
    const rest = this.problems.length - MOST_NOTES;
    return [
      `flagd’s answers come from ${ENGINE}.`,
      ...this.problems.slice(0, MOST_NOTES).map(formatIssue),
      ...(rest > 0 ? [`And ${plural(rest, "more problem")}, which the check command lists.`] : []),
    ];
  }

  review(inputs?: ReadonlySet<string>) {
    const findings = [...this.flags.values()].flatMap((flag) => findingsOf(flag, inputs));
    return { engine: ENGINE, errors: this.problems, findings };
  }

  inputsRead() {
    const flags = [...this.flags.values()];
    const parts = flags.flatMap(({ rules }) => [...everyPart(rules.targeting)]);
    return {
      conditions: parts.flatMap((part) => conditionLike(part) ?? []),
      subjects: flags.flatMap(({ inputs }) => inputs),
    };
  }

  flag(key: string) {
    return this.flags.get(key);
  }

  editsSince(earlier: FlagFile, key: string): string[] {
    const [wasThere, now] = [earlier.flagKeys.includes(key), this.flags.get(key)?.rules];
    if (!wasThere || !now) return [`${now ? "Created" : "Deleted"} ${shorten(key)}`];
    const was = earlier instanceof FlagdFile && earlier.flags.get(key)?.rules;
    if (!was) return [];
    const went = (what: string, part: "state" | "defaultVariant") =>
      sameJson(was[part], now[part])
        ? []
        : [`The ${what} went from ${valueLabel(was[part] ?? "none")} to ${valueLabel(now[part] ?? "none")}`];
    return [
      ...went("state", "state"),
      ...went("default variant", "defaultVariant"),
      ...variantEdits(was.variants, now.variants),
      ...(sameJson(was.targeting, now.targeting) ? [] : [targetingEdit(was.targeting, now.targeting)]),
    ];
  }
}
