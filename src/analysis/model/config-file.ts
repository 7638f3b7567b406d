// Our own config, as a FlagFile.
import type { LinkedFlag } from "../../engine/link.js";
import type { Config, Context, Outcome } from "../../engine/types.js";
import type { Scalar } from "../../support/json.js";
import { assertDefined, mapRecord, orderedRecord, own } from "../../support/records.js";
import { changesBetween } from "../compare/config-edits.js";
import { fullCostOf } from "../config/cost.js";
import { reachedFrom } from "../config/dependencies.js";
import { linkOnce } from "../config/flags.js";
import { inputsReadBy } from "../config/inputs-read.js";
import { pathLines } from "../explain/path-lines.js";
import { FlagLogic } from "../solver/flag-logic.js";
import type { Logic } from "../solver/logic.js";
import { FlagProbes } from "../solver/probes.js";
import { describeReason, positionOf } from "../words/reasons.js";
import { environmentName, variantLabel } from "../words/sentences.js";
import type { Answer, FileFlag, FlagFile } from "./flag-file.js";

export interface ConfigFileOptions {
  /** Only this environment, as a file that has none. It can then be compared with another. */
  environment?: string | undefined;
  /** The file that this one will be compared with, so that what they share is not compared at all. */
  earlier?: FlagFile | undefined;
  /** Applies the limit on work for one evaluation, as a shared server must. */
  isBounded?: boolean;
}

class ConfigFlag implements FileFlag {
  private readonly answers = new Map<Outcome, Answer>();
  private readonly cost;

  constructor(
    readonly linked: LinkedFlag,
    isBounded: boolean,
  ) {
    this.cost = isBounded ? fullCostOf(linked) : undefined;
  }

  get instants() {
    return this.linked.instants;
  }

  isSameAs(other: FileFlag): boolean {
    return other instanceof ConfigFlag && other.linked === this.linked;
  }

  answer(context: Context, at: number) {
    this.cost?.validateForContext(context);
    const outcome = this.linked.prepared.decide(context, context.key as Scalar, () => at);
    let answer = this.answers.get(outcome);
    if (!answer) {
      answer = { value: outcome.variant, label: variantLabel(outcome), variantIndex: outcome.variantIndex };
      this.answers.set(outcome, answer);
    }
    return answer;
  }

  private explain(context: Context, at: number) {
    return this.linked.prepared.explain(context, context.key as Scalar, () => at);
  }

  reason(context: Context, at: number) {
    return describeReason(this.explain(context, at));
  }

  briefReason(context: Context, at: number) {
    const { ruleIndex, step, bucket } = this.explain(context, at);
    const position = bucket === undefined ? "" : `, position ${positionOf(bucket)}`;
    return `${ruleIndex > 0 ? `rule ${ruleIndex}` : "default"}${step ? `, step ${step}` : ""}${position}`;
  }

  path(context: Context, at: number) {
    return [...pathLines(this.explain(context, at))];
  }

  record(context: Context, at: number, withTrace: boolean) {
    const explanation = this.explain(context, at);
    const { variant, reason, ruleIndex } = explanation;
    return { variant, reason, ruleIndex, ...(withTrace && explanation) };
  }

  routes(logic: Logic, at: number) {
    return new FlagLogic(logic, at).routes(this.linked);
  }

  probes(logic: Logic, at: number) {
    return new FlagProbes(new FlagLogic(logic, at)).of(this.linked);
  }
}

export class ConfigFile implements FlagFile {
  readonly environments;
  readonly flagKeys;
  readonly notes = [];

  constructor(
    readonly config: Config,
    private readonly options: ConfigFileOptions = {},
  ) {
    linkOnce(config, options.earlier instanceof ConfigFile ? options.earlier.config : undefined);
    this.environments = options.environment === undefined ? Object.keys(config.environments) : undefined;
    this.flagKeys = Object.keys(config.features);
  }

  inputsRead() {
    return inputsReadBy(this.config);
  }

  flag(key: string, environment = "") {
    const linked = linkOnce(this.config)
      .flags.get(key)
      ?.get(this.options.environment ?? environment);
    return linked && new ConfigFlag(linked, this.options.isBounded ?? false);
  }

  /** A config of just these flags and segments. A lone environment is given `name`, so that two of them line up. */
  private partFor(keys: Set<string>, segmentKeys: Set<string>, name: string): Config {
    const { config, options } = this;
    const pick = <Part>(parts: Record<string, Part>, wanted: Set<string>) =>
      orderedRecord(Object.entries(parts).filter(([key]) => wanted.has(key)));
    const part = {
      environments: config.environments,
      segments: pick(config.segments ?? {}, segmentKeys),
      features: pick(config.features, keys),
    };
    const { environment } = options;
    if (environment === undefined) return part;
    const features = mapRecord(part.features, (feature) => ({
      ...feature,
      targeting: { only: assertDefined(own(feature.targeting, environment)) },
    }));
    return { ...part, environments: { only: { name, description: "" } }, features };
  }

  private needsOf(key: string) {
    return [...(linkOnce(this.config).flags.get(key)?.values() ?? [])].map((flag) => reachedFrom(flag));
  }

  editsSince(earlier: FlagFile, key: string) {
    if (!(earlier instanceof ConfigFile)) return [];
    const needs = [...earlier.needsOf(key), ...this.needsOf(key)];
    const keysOf = (kind: "flags" | "segments") => needs.flatMap((each) => [...each[kind]].map((part) => part.key));
    const name = environmentName(this.config, this.options.environment ?? "");
    const part = (file: ConfigFile) =>
      file.partFor(new Set([key, ...keysOf("flags")]), new Set(keysOf("segments")), name);
    const changes = changesBetween(part(earlier), part(this));
    return [
      ...changes.filter(({ feature }) => feature === key),
      ...changes.filter(({ feature }) => feature !== key),
    ].map(({ sentence }) => sentence);
  }
}
