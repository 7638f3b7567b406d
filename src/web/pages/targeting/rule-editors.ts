import type { Flag } from "../../../analysis/config/flags.js";
import { describeRule } from "../../../analysis/words/sentences.js";
import type { Config } from "../../../engine/types.js";
import { ConfigError } from "../../../format/errors.js";
import { addRule, deleteRule, replaceRule, setDefault } from "../../../workspace/edits/targeting.js";
import { confirmation } from "../../forms/confirmation.js";
import type { Editor } from "../../forms/editor.js";
import { SavedFields } from "../../forms/staleness.js";
import { addressOf, notFound, requireFlag } from "../../lookup.js";
import { FLAG_PREVIEW, flagPreview } from "../../models/preview.js";
import { urls } from "../../urls.js";
import type { Visit } from "../../visit.js";
import { conditionsModel } from "./conditions-form.js";
import { rulesModel } from "./model.js";
import { splitsEvenly } from "./plain-resolution-form.js";
import {
  placeResolutionIssue,
  type ResolutionValues,
  readResolution,
  resolutionValues,
  toResolution,
} from "./resolution-form.js";
import { placeRuleIssue, type RuleValues, readRule, ruleValues, toRule } from "./rule-form.js";
import { locateRule, placeEditor } from "./rule-place.js";
import { stepTexts } from "./schedule-form.js";
import { scheduleModel } from "./schedule-model.js";
import { anchorOf, type OpenEditor, SCREEN, screenModel } from "./screen.js";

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

async function screenWith(visit: Visit, flag: Flag, draft: Config | undefined, editing: OpenEditor) {
  return SCREEN({
    ...screenModel(visit.workspace, flag),
    targeting: await rulesModel(visit.workspace, flag),
    preview: await editorPreview(visit, flag, draft, editing.ruleIndex),
    editing,
    schedule: scheduleModel(editing.resolution.schedule, flag, visit.workspace.zone),
    arranging: undefined,
  });
}

const placeOf = (flag: Flag, ruleIndex: number) => `${urls.flag(flag.key, flag.environmentKey)}#${anchorOf(ruleIndex)}`;

export function ruleEditor(visit: Visit): Editor<RuleValues> {
  const { services, workspace, request } = visit;
  const flag = requireFlag(visit);
  const { place, startsAs } = placeEditor(visit, flag);
  const { ruleIndex, isNew } = place;

  async function edit(values: RuleValues) {
    const typed = await toRule(values, flag.feature, workspace.config);
    return isNew ? addRule(addressOf(flag), typed, ruleIndex) : replaceRule(addressOf(flag), ruleIndex, typed);
  }

  /** A copy is a draft from the start. If there is no room for it, saving says so. */
  async function firstDraft(values: RuleValues) {
    if (!isNew || !startsAs || request.method !== "GET") return undefined;
    try {
      return await services.workspaces.draft(workspace, await edit(values));
    } catch (error) {
      if (error instanceof ConfigError) return undefined;
      throw error;
    }
  }

  return {
    initial: () => ruleValues(startsAs, flag.feature, workspace.config),
    read: (form) => readRule(form, flag.feature),
    edit,
    place: placeRuleIssue,
    preview: async (_, draft) => FLAG_PREVIEW({ preview: await editorPreview(visit, flag, draft, ruleIndex) }),
    page: async (values, draft) =>
      screenWith(visit, flag, draft ?? (await firstDraft(values)), {
        ...place,
        resolution: values.resolution,
        rule: {
          conditions: conditionsModel(values.conditions, workspace.populationOf(flag.key), {
            config: workspace.config,
            kind: "flag",
            key: flag.key,
          }),
          description: values.description,
        },
      }),
    done: () => placeOf(flag, ruleIndex),
  };
}

export function defaultEditor(visit: Visit): Editor<ResolutionValues> {
  const flag = requireFlag(visit);
  const saved = resolutionValues(flag.targeting.resolution, flag.feature);
  const savedFields = new SavedFields({
    served: [saved.serve, saved.override, ...saved.weights, ...stepTexts(saved.schedule)],
    by: [saved.by],
  });
  return {
    savedFields,
    initial: () => saved,
    read(form) {
      const typed = readResolution(form, flag.feature);
      const served = [
        form.text("serve"),
        form.text("override"),
        ...form.rows("weight", (row) => form.text(`weight-${row}`)),
        ...stepTexts(typed.schedule),
      ];
      const kept = savedFields.isUntouched(form, "served", served) && !splitsEvenly(form) ? saved : typed;
      return {
        ...kept,
        schedule: { ...typed.schedule, steps: kept.schedule.steps },
        by: savedFields.isUntouched(form, "by") ? saved.by : typed.by,
      };
    },
    edit: (values) => setDefault(addressOf(flag), toResolution(values, flag.feature)),
    place: placeResolutionIssue,
    preview: async (_, draft) => FLAG_PREVIEW({ preview: await editorPreview(visit, flag, draft, 0) }),
    page: (resolution, draft) =>
      screenWith(visit, flag, draft, {
        title: "The default",
        action: `${urls.targeting(flag.key, flag.environmentKey)}/default`,
        ruleIndex: 0,
        isNew: false,
        opener: "edit-default",
        origin: anchorOf(0),
        hidden: {},
        warning: "",
        resolution,
        rule: undefined,
      }),
    done: () => placeOf(flag, 0),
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
