// The one screen of a flag: its rules beside its people, with at most one editor open among the rules.

import type { Flag } from "../../../analysis/config/flags.js";
import type { Workspace } from "../../../workspace/workspaces.js";
import { fingerprint } from "../../forms/fingerprint.js";
import type { FlagPreviewModel } from "../../models/preview.js";
import { type ModelOf, view } from "../../view.js";
import type { conditionsModel } from "./conditions-form.js";
import { flagHeading, type rulesModel } from "./model.js";
import type { ResolutionValues } from "./resolution-form.js";
import { hasRunningSchedule, type scheduleModel } from "./schedule-model.js";

export interface OpenEditor {
  title: string;
  action: string;
  /** The index that the rule has once saved, or 0 for the default. */
  ruleIndex: number;
  /** It stands between the saved rules, not in the place of one. */
  isNew: boolean;
  /** The id of the link that opens it. */
  opener: string;
  /** The id of what the reader returns to by cancelling. */
  origin: string;
  hidden: Record<string, string>;
  warning: string;
  resolution: ResolutionValues;
  /** What the default does not have. */
  rule: { conditions: ModelOf<typeof conditionsModel>; description: string } | undefined;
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

/** The id of a rule on the page, or of the default at 0. */
export const anchorOf = (ruleIndex: number) => `rule-${ruleIndex || "default"}`;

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
