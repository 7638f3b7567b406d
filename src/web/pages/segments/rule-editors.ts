import { describeConditions } from "../../../analysis/words/sentences.js";
import { changeSegment } from "../../../workspace/edits/segments.js";
import { confirmation } from "../../forms/confirmation.js";
import type { Editor } from "../../forms/editor.js";
import { requireNumbered } from "../../lookup.js";
import { unlessTooMuchWork } from "../../models/preview.js";
import { view } from "../../view.js";
import type { Visit } from "../../visit.js";
import { placeConditionIssue } from "../targeting/conditions-form.js";
import { type RuleValues, readRule, ruleFields, ruleValues, toRule } from "../targeting/rule-form.js";
import { placeEditor } from "../targeting/rule-place.js";
import { membersModel } from "./members.js";
import { requireSegment, segmentPreview, segmentScreen } from "./screen.js";

export function segmentRuleEditor(visit: Visit): Editor<RuleValues> {
  const { workspace } = visit;
  const { config, population } = workspace;
  const { key, href, rules } = requireSegment(visit);
  const { place, startsAs } = placeEditor(visit, href, rules);
  const { ruleIndex } = place;
  return {
    initial: () => ruleValues(startsAs, config),
    read: readRule,
    async edit(values) {
      const typed = await toRule(values, config);
      return changeSegment(key, (segment) => ({ rules: segment.rules.toSpliced(ruleIndex - 1, 1, typed) }));
    },
    place: placeConditionIssue,
    preview: async (_, draft) =>
      view("parts/segment-preview", { preview: await segmentPreview(workspace, key, draft, ruleIndex) }),
    page(values, draft) {
      const rule = ruleFields(values, population, { config, kind: "segment", key });
      return segmentScreen(visit, { ...place, rule, resolution: undefined }, draft);
    },
    done: () => href,
  };
}

export async function deleteSegmentRule(visit: Visit): Promise<Editor<undefined>> {
  const { key, href, rules } = requireSegment(visit);
  const { item: rule, index, seen } = requireNumbered(visit, "rule", rules);
  const edit = changeSegment(key, (segment) => ({ rules: segment.rules.toSpliced(index - 1, 1) }));
  const members = await unlessTooMuchWork(membersModel(visit.workspace, key, edit(visit.workspace.config)));
  const turnover = members?.turnover ? ` ${members.turnover.sentence}.` : "";
  return confirmation(visit, {
    title: `Delete rule ${index} of the segment ${key}?`,
    consequence: `This rule will go: if ${describeConditions(rule)}.${turnover}`,
    button: "Delete rule",
    isDestructive: true,
    hidden: { "seen-rule": seen },
    edit,
    cancel: href,
  });
}
