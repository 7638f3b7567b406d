import { breakdownOf } from "../../../analysis/audience/breakdown.js";
import { type Flag, flagIn } from "../../../analysis/config/flags.js";
import { findingsFor } from "../../../analysis/findings/findings.js";
import { environmentName } from "../../../analysis/words/sentences.js";
import type { Config } from "../../../engine/types.js";
import { challengeOf } from "../../../learn/challenges.js";
import { WALKTHROUGH_FLAG } from "../../../learn/steps.js";
import { shorten } from "../../../support/words.js";
import type { Workspace } from "../../../workspace/workspaces.js";
import { flagDependencies } from "../../models/dependencies.js";
import { environmentTabs } from "../../models/environments.js";
import { findingModel } from "../../models/findings.js";
import { unlessTooMuchWork } from "../../models/preview.js";
import { ruleListModel, variantSwatches } from "../../models/rules.js";
import { peersOf } from "../../models/variant-labels.js";
import { urls } from "../../urls.js";

/** The top of every page about one flag. */
export function flagHeading({ config }: Workspace, flag: Flag) {
  const { key, environmentKey, feature } = flag;
  const swatches = variantSwatches(feature.variants, peersOf(feature));
  return {
    key,
    environmentKey,
    type: feature.type,
    description: shorten(feature.description, 1000),
    environmentName: environmentName(config, environmentKey),
    swatches,
    defaultSwatch: swatches[feature.defaultSelection - 1],
    href: urls.flag(key, environmentKey),
    base: urls.targeting(key, environmentKey),
    tabs: environmentTabs(config, environmentKey, (other) => urls.flag(key, other)),
    challenge: challengeOf(key),
    dependencies: flagDependencies(config, flag),
    checks: { count: config.checks?.filter((check) => check.feature === key).length ?? 0, href: urls.checks(key) },
    isLive: false,
    isWalkthrough: key === WALKTHROUGH_FLAG,
  };
}

/** A flag's rules in evaluation order, with whom each catches and what is wrong with it; as drafted, if there is a draft. */
export async function rulesModel(workspace: Workspace, saved: Flag, draft?: Config) {
  const config = draft ?? workspace.config;
  const flag = flagIn(config, saved.key, saved.environmentKey, workspace.at) ?? saved;
  const population = workspace.populationOf(flag.key);
  const caught = (await unlessTooMuchWork(breakdownOf(flag, population)))?.caught;
  const all = (caught && (await unlessTooMuchWork(findingsFor(config, flag.key, population, workspace.at)))) ?? [];
  const findings = all.filter(({ environment }) => environment === undefined || environment === flag.environmentKey);
  const { rules, byDefault } = ruleListModel(config, flag, workspace.zone);
  const findingsAt = (index?: number) =>
    findings.filter(({ ruleIndex }) => ruleIndex === index).map((finding) => findingModel(finding));
  return {
    rulesEnabled: flag.targeting.rulesEnabled,
    findings: findingsAt(),
    rules: rules.map((rule) => ({ ...rule, caught: caught?.[rule.index], findings: findingsAt(rule.index) })),
    byDefault: { ...byDefault, caught: caught?.[0] },
  };
}
