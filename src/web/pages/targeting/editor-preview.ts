// The preview beside the editor of a flag's rule or default.
import { type Flag, flagIn } from "../../../analysis/config/flags.js";
import { countPassed, resolutionAt, resolutionsOf, startsOf } from "../../../engine/parts.js";
import type { Config } from "../../../engine/types.js";
import { flagPreview } from "../../models/preview.js";
import type { Visit } from "../../visit.js";
import type { ConditionValues } from "./conditions-form.js";
import { rulesModel } from "./model.js";
import type { EditorPlace } from "./rule-place.js";

/** These are about the flag's life, which is no concern of one edit. */
const HIDDEN_FINDINGS = ["ready-to-remove", "not-released"];

/** Whom the edited rule would catch, and what would be wrong with it or with the flag. */
async function editedRule({ workspace }: Visit, saved: Flag, draft: Config, ruleIndex: number) {
  const { rules, byDefault, findings } = await rulesModel(workspace, saved, draft);
  const rule = rules[ruleIndex - 1];
  return {
    ruleIndex,
    caught: (rule ?? byDefault).caught,
    findings: [...(rule?.findings ?? []), ...findings].filter(({ kind }) => !HIDDEN_FINDINGS.includes(kind)),
  };
}

export async function editorPreview(
  visit: Visit,
  saved: Flag,
  draft: Config | undefined,
  { ruleIndex, isNew }: EditorPlace,
  conditions: ConditionValues[] = [],
) {
  const shown = (draft && flagIn(draft, saved.key, saved.environmentKey, saved.at)) ?? saved;
  const resolution = isNew && !draft ? undefined : resolutionsOf(shown.targeting)[ruleIndex];
  const inForce = resolution && resolutionAt(resolution, shown.at);
  const split = inForce?.type === "distribution" ? inForce : undefined;
  // An unfinished draft is shown as the saved flag, which the form's weights say nothing about.
  const isUnfinished = !draft && visit.request.method === "POST";
  const options = {
    offered: [...conditions.map(({ input }) => input), ...(split?.by ? [split.by] : [])],
    splitIndex: split && !isUnfinished ? ruleIndex : undefined,
  };
  return {
    ...(await flagPreview(visit.workspace, saved, draft, options)),
    isInEditor: true,
    edited: draft && (await editedRule(visit, saved, draft, ruleIndex)),
    shownStep: resolution?.type === "schedule" ? countPassed(startsOf(resolution), shown.at) : undefined,
  };
}
