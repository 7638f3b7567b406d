// The one screen of a flag: its rules beside its people, with at most one editor open among the rules.

import type { Flag } from "../../../analysis/config/flags.js";
import type { Workspace } from "../../../workspace/workspaces.js";
import { fingerprint } from "../../forms/fingerprint.js";
import type { FlagPreviewModel } from "../../models/preview.js";
import { type ModelOf, view } from "../../view.js";
import { flagHeading, type rulesModel } from "./model.js";
import type { ResolutionValues } from "./resolution-form.js";
import type { ruleFields } from "./rule-form.js";
import type { EditorPlace } from "./rule-place.js";
import { hasRunningSchedule, type scheduleModel } from "./schedule-model.js";

/** For parts/rule-editor.njk. The default has no `rule`, and a segment's rule no `resolution`. */
export interface OpenEditor extends EditorPlace {
  rule: ModelOf<typeof ruleFields> | undefined;
  resolution: ResolutionValues | undefined;
}

interface Arranging {
  seenRules: string;
  seenSwitch: string;
}

interface ScreenModel extends FlagPreviewModel, ModelOf<typeof screenModel> {
  targeting: ModelOf<typeof rulesModel>;
  /** One of these two is set: a page has one draft. */
  editing: OpenEditor | undefined;
  arranging: Arranging | undefined;
  /** The schedule's part of the open editor. */
  schedule?: ModelOf<typeof scheduleModel>;
}

export const SCREEN = view<ScreenModel>("pages/targeting");

export function screenModel(workspace: Workspace, flag: Flag) {
  const { rules } = flag.targeting;
  return {
    flag: flagHeading(workspace, flag),
    order: rules.map((_, position) => position + 1),
    seenEach: rules.map(fingerprint),
    isDirty: false,
    hasRunningSchedule: hasRunningSchedule(flag),
    hasRulesAnywhere: Object.values(flag.feature.targeting).some((targeting) => targeting.rules.length > 0),
    inputs: [...workspace.populationOf(flag.key).inputs.keys()],
  };
}
