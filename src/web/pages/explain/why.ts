// The short explanation beside a grid: what one user gets as saved, and what a draft would make of it.
import type { User } from "../../../analysis/audience/population.js";
import { flagIn, linkOnce } from "../../../analysis/config/flags.js";
import { nextChange } from "../../../analysis/explain/next-change.js";
import { describeReason } from "../../../analysis/words/reasons.js";
import { environmentName } from "../../../analysis/words/sentences.js";
import type { Config } from "../../../engine/types.js";
import { HttpError } from "../../../server/http-error.js";
import { sameJson } from "../../../support/records.js";
import { notFound, populationAskedFor, requireUser } from "../../lookup.js";
import { explainLink } from "../../models/people.js";
import { RuleModels } from "../../models/rules.js";
import { type Content, view } from "../../view.js";
import type { Visit } from "../../visit.js";
import { keepModel } from "../checks/keep.js";
import { differingStep } from "./differing-step.js";
import { innerPaths, ruleStep, swatchAtEndOf, type TracedFlag, traceFlag } from "./path.js";
import { nextChangeModel } from "./timing.js";

/** "unfinished" is a draft that is not valid yet. */
type Draft = Config | "unfinished" | undefined;

function answerModel({ flag, path }: TracedFlag, user: User, zone: string) {
  const next = nextChangeModel(nextChange(flag, user.context, user.key), zone);
  return { swatch: swatchAtEndOf(path), reason: describeReason(path), next };
}

function stepModel({ flag, path }: TracedFlag, ruleIndex: number | undefined, zone: string) {
  if (ruleIndex === undefined) return undefined;
  const models = new RuleModels(flag, zone);
  const trace = path.rules[ruleIndex - 1];
  if (trace) return { name: `Rule ${ruleIndex}`, ...ruleStep(trace, flag, models) };
  const resolution = models.resolution(flag.targeting.resolution);
  return { name: "The default", status: "matched", statusLabel: "Applies", conditions: [], resolution };
}

function whyModel(visit: Visit, user: User, draft: Draft) {
  const { workspace, param } = visit;
  const { zone, config, at } = workspace;
  const [featureKey, environmentKey] = [param("feature"), param("environment")];
  const pathIn = (source: Config): TracedFlag | undefined => {
    const flag = flagIn(source, featureKey, environmentKey, at);
    return flag && traceFlag(flag, user.context);
  };
  const edited = typeof draft === "object" ? draft : config;
  linkOnce(edited, config);
  const [before, after] = [pathIn(config), pathIn(edited)];
  if (!before && !after) throw notFound("flag", featureKey);
  const steps = before && after && differingStep(before, after);
  const [saved, drafted] = [before, after].map((path) => path && answerModel(path, user, zone));
  const [was, will] = [saved, drafted].map(
    (answer) => answer?.next?.swatch && [answer.next.when, answer.next.swatch.label],
  );
  const isEdited = before?.flag.linked !== after?.flag.linked;
  const isUnfinished = draft === "unfinished";
  return {
    who: user.name,
    featureKey,
    environmentName: environmentName(before ? config : edited, environmentKey),
    saved,
    draft: drafted,
    inner: after && innerPaths(edited, after, zone),
    differs: !before || !after || steps !== undefined || !sameJson(was, will),
    steps: steps && { saved: stepModel(before, steps.saved, zone), draft: stepModel(after, steps.draft, zone) },
    isEdited,
    isUnfinished,
    keep: before && !isEdited && !isUnfinished && keepModel(visit, before.flag, user),
    fullHref: before && explainLink(featureKey, environmentKey, user.key),
  };
}

/** For a visit to an explanation's own address. */
export function whyPanel(visit: Visit, draft?: Draft): Content {
  return view("parts/why", whyModel(visit, requireUser(visit, populationAskedFor(visit)), draft));
}

/** The visit as if it were to `link`, the address of an explanation. */
function visitTo(link: string, visit: Visit): Visit {
  try {
    const { pathname, searchParams } = new URL(link, "http://this.invalid");
    const parts = /^\/explain\/(?<feature>[^/]+)\/(?<environment>[^/]+)\/(?<user>[^/]+)$/.exec(pathname)?.groups;
    const params = new Map(Object.entries(parts ?? {}).map(([name, part]) => [name, decodeURIComponent(part)]));
    if (parts)
      return { ...visit, param: (name) => params.get(name) ?? "", query: (name) => searchParams.get(name) ?? "" };
  } catch {
    // An address that cannot be decoded is refused like any other that is not an explanation's.
  }
  throw new HttpError(400, "That is not the address of an explanation.");
}

/** For a form sent with the chosen cell's link as `why` in its query. */
export function whyPanelForDraft(visit: Visit, draft: Config | undefined): Content {
  return whyPanel(visitTo(visit.query("why"), visit), draft ?? "unfinished");
}
