import { describeConditions } from "../../../analysis/words/sentences.js";
import { conditionsOf } from "../../../engine/parts.js";
import type { SegmentRule } from "../../../engine/types.js";
import { assertDefined } from "../../../support/records.js";
import { changeSegment } from "../../../workspace/edits/segments.js";
import { confirmation } from "../../forms/confirmation.js";
import type { Editor } from "../../forms/editor.js";
import { findAgain, fingerprint } from "../../forms/fingerprint.js";
import { notFound } from "../../lookup.js";
import { unlessTooMuchWork } from "../../models/preview.js";
import type { Visit } from "../../visit.js";
import {
  type ConditionValues,
  conditionsModel,
  conditionValues,
  placeConditionIssue,
  readConditions,
  toConditions,
} from "../targeting/conditions-form.js";
import { ORPHANED } from "../targeting/rule-place.js";
import { membersModel } from "./members.js";
import { requireSegment, SEGMENT_PREVIEW, segmentPreview, segmentScreen } from "./screen.js";

/** The rule that the form was opened for, wherever it is now. Index 0 if it is new, changed or deleted. */
function locate({ param, form, query }: Visit, rules: SegmentRule[]) {
  const seen = form.text("seen-rule") || query("seen");
  const ruleIndex = param("rule") === "new" ? 0 : findAgain(rules.map(fingerprint), Number(param("rule")), seen);
  const rule = rules[ruleIndex - 1];
  return rule ? { rule, ruleIndex, seenRule: fingerprint(rule) } : { rule, ruleIndex: 0, seenRule: "" };
}

export function segmentRuleEditor(visit: Visit): Editor<{ conditions: ConditionValues[]; description: string }> {
  const { workspace, param, form } = visit;
  const { config, population } = workspace;
  const { key, href, rules } = requireSegment(visit);
  const { rule, ruleIndex, seenRule } = locate(visit, rules);
  const isOrphaned = !rule && param("rule") !== "new";
  if (isOrphaned && !form.has("seen-rule")) throw notFound("rule", param("rule"));
  const savedIndex = ruleIndex || rules.length + 1;
  return {
    initial: () => ({
      conditions: conditionValues(rule ? conditionsOf(rule) : [], config),
      description: rule?.description ?? "",
    }),
    read: (sent) => ({ conditions: readConditions(sent), description: sent.trimmed("description") }),
    async edit({ conditions, description }) {
      const [first, ...and] = await toConditions(conditions, config);
      const typed = { ...assertDefined(first), and, description };
      return changeSegment(key, (segment) => ({ rules: segment.rules.toSpliced(savedIndex - 1, 1, typed) }));
    },
    place: placeConditionIssue,
    preview: async (_, draft) => SEGMENT_PREVIEW({ preview: await segmentPreview(workspace, key, draft, savedIndex) }),
    page({ conditions: typed, description }, draft) {
      const conditions = conditionsModel(typed, population, { config, kind: "segment", key });
      const warning = isOrphaned ? ORPHANED : "";
      return segmentScreen(visit, { ruleIndex, seenRule, warning, conditions, description }, draft);
    },
    done: () => href,
  };
}

export async function deleteSegmentRule(visit: Visit): Promise<Editor<undefined>> {
  const { key, href, rules } = requireSegment(visit);
  const { rule, ruleIndex, seenRule } = locate(visit, rules);
  if (!rule) throw notFound("rule", visit.param("rule"));
  const edit = changeSegment(key, (segment) => ({ rules: segment.rules.toSpliced(ruleIndex - 1, 1) }));
  const members = await unlessTooMuchWork(membersModel(visit.workspace, key, edit(visit.workspace.config)));
  const turnover = members?.turnover ? ` ${members.turnover.sentence}.` : "";
  return confirmation(visit, {
    title: `Delete rule ${ruleIndex} of the segment ${key}?`,
    consequence: `This rule will go: if ${describeConditions(rule)}.${turnover}`,
    button: "Delete rule",
    isDestructive: true,
    hidden: { "seen-rule": seenRule },
    edit,
    cancel: href,
    done: href,
  });
}
