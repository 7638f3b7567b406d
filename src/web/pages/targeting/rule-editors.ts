import type { Flag } from "../../../analysis/flags.js";
import { describeRule } from "../../../analysis/sentences.js";
import type { Config } from "../../../engine/types.js";
import { CONFIG_LIMITS } from "../../../format/limits.js";
import { addRule, deleteRule, replaceRule, setDefault } from "../../../workspace/edits/targeting.js";
import { confirmation } from "../../forms/confirmation.js";
import type { Editor } from "../../forms/editor.js";
import { findAgain, fingerprint } from "../../forms/fingerprint.js";
import { SavedFields } from "../../forms/staleness.js";
import { addressOf, notFound, requireFlag } from "../../lookup.js";
import { FLAG_PREVIEW, flagPreview } from "../../models/preview.js";
import { urls } from "../../urls.js";
import { type ModelOf, view } from "../../view.js";
import type { Visit } from "../../visit.js";
import { flagHeading, ruleSentences, rulesModel } from "./model.js";
import {
  placeResolutionIssue,
  type ResolutionValues,
  readResolution,
  resolutionValues,
  toResolution,
} from "./resolution-form.js";
import { OPERATOR_OPTIONS, placeRuleIssue, type RuleValues, readRule, ruleValues, toRule } from "./rule-form.js";

interface RuleModel extends ModelOf<typeof editorModel> {
  values: RuleValues;
  seenRule: string;
  isNew: boolean;
  isOrphaned: boolean;
  action: string;
  operators: typeof OPERATOR_OPTIONS;
  canAddCondition: boolean;
}

const RULE_PAGE = view<RuleModel>("pages/rule");
const DEFAULT_PAGE = view<ModelOf<typeof editorModel> & { values: ResolutionValues }>("pages/default");

/** The rule that the form was opened for, wherever it is now. Index 0 if it has since been changed or deleted. */
function locateRule({ param, form, query }: Visit, { targeting: { rules } }: Flag) {
  const seen = form.text("seen-rule") || query("seen");
  const ruleIndex = findAgain(rules.map(fingerprint), Number(param("rule")), seen);
  const rule = rules[ruleIndex - 1];
  return { ruleIndex, rule, seenRule: rule ? fingerprint(rule) : "" };
}

async function editorPreview({ workspace }: Visit, flag: Flag, draft: Config | undefined, ruleIndex: number) {
  const drafted = draft && (await rulesModel(workspace, flag, draft));
  const edited = drafted && (drafted.rules[ruleIndex - 1] ?? drafted.byDefault);
  const findings = [...(drafted?.rules[ruleIndex - 1]?.findings ?? []), ...(drafted?.findings ?? [])];
  return {
    ...(await flagPreview(workspace, flag, draft)),
    edited: edited && {
      ruleIndex,
      caught: edited.caught,
      findings: findings.filter(({ kind }) => !["ready-to-remove", "not-released"].includes(kind)),
    },
    isInEditor: true,
  };
}

/** The editor stands in for the rule at `ruleIndex`, or for the default at 0. */
async function editorModel(visit: Visit, flag: Flag, draft: Config | undefined, ruleIndex: number) {
  const { workspace } = visit;
  const inputs = [...workspace.populationOf(flag.key).inputs];
  return {
    preview: await editorPreview(visit, flag, draft, ruleIndex),
    ruleIndex,
    flag: flagHeading(workspace, flag),
    targeting: ruleSentences(flag),
    inputs: inputs.map(([name]) => name),
    suggestions: JSON.stringify(inputs.map(([name, { samples }]) => [name, samples])),
  };
}

export function ruleEditor(visit: Visit): Editor<RuleValues> {
  const flag = requireFlag(visit);
  const { feature, targeting } = flag;
  const isNew = visit.param("rule") === "new";
  const { rule, ruleIndex, seenRule } = locateRule(visit, flag);
  const editedIndex = rule ? ruleIndex : targeting.rules.length + 1;
  if (!rule && !isNew && !visit.form.has("seen-rule")) throw notFound("rule", visit.param("rule"));
  return {
    initial: () => ruleValues(rule, feature),
    read: (form) => readRule(form, feature),
    async edit(values) {
      const typed = await toRule(values, feature);
      return rule ? replaceRule(addressOf(flag), ruleIndex, typed) : addRule(addressOf(flag), typed);
    },
    place: placeRuleIssue,
    preview: async (_, draft) => FLAG_PREVIEW({ preview: await editorPreview(visit, flag, draft, editedIndex) }),
    page: async (values, draft) =>
      RULE_PAGE({
        ...(await editorModel(visit, flag, draft, editedIndex)),
        values,
        seenRule,
        isNew: !rule,
        isOrphaned: !rule && !isNew,
        action: `${urls.targeting(flag.key, flag.environmentKey)}/rules/${rule ? ruleIndex : "new"}`,
        operators: OPERATOR_OPTIONS,
        canAddCondition: values.conditions.length < CONFIG_LIMITS.conditions,
      }),
    done: () => urls.flag(flag.key, flag.environmentKey),
  };
}

export function defaultEditor(visit: Visit): Editor<ResolutionValues> {
  const flag = requireFlag(visit);
  const saved = resolutionValues(flag.targeting.resolution, flag.feature);
  const savedFields = new SavedFields({ served: [saved.serve, saved.override, ...saved.weights], by: [saved.by] });
  return {
    savedFields,
    initial: () => saved,
    read(form) {
      const typed = readResolution(form, flag.feature);
      const served = [
        form.text("serve"),
        form.text("override"),
        ...form.rows("weight", (row) => form.text(`weight-${row}`)),
      ];
      return {
        ...(savedFields.isUntouched(form, "served", served) ? saved : typed),
        by: savedFields.isUntouched(form, "by") ? saved.by : typed.by,
      };
    },
    edit: (values) => setDefault(addressOf(flag), toResolution(values, flag.feature)),
    place: placeResolutionIssue,
    preview: async (_, draft) => FLAG_PREVIEW({ preview: await editorPreview(visit, flag, draft, 0) }),
    page: async (values, draft) => DEFAULT_PAGE({ ...(await editorModel(visit, flag, draft, 0)), values }),
    done: () => urls.flag(flag.key, flag.environmentKey),
  };
}

export function deleteRuleConfirmation(visit: Visit) {
  const flag = requireFlag(visit);
  const { rule, ruleIndex, seenRule } = locateRule(visit, flag);
  if (!rule) throw notFound("rule", visit.param("rule"));
  const back = urls.flag(flag.key, flag.environmentKey);
  return confirmation(visit, {
    title: `Delete rule ${ruleIndex} of ${flag.key}?`,
    consequence: `This rule will go: ${describeRule(rule, flag.feature.variants)}.`,
    button: "Delete rule",
    isDestructive: true,
    hidden: { "seen-rule": seenRule },
    edit: deleteRule(addressOf(flag), ruleIndex),
    cancel: back,
    done: back,
  });
}
