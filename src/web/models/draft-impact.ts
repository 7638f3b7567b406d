import type { Config } from "../../engine/types.js";
import { impactIfAffordable } from "../../workspace/history.js";
import type { ViewedWorkspace } from "../visit.js";
import { impactModel } from "./impact.js";
import { type WordingOptions, whoChanges } from "./who-changes.js";

export async function draftImpact(workspace: ViewedWorkspace, draft: Config, wording?: WordingOptions) {
  const { config, picture: view, time } = workspace;
  const impact = await impactIfAffordable(config, draft, workspace);
  // From now, whatever time the page shows, or a promise would pass over those who change before that time.
  const fromNow = time?.asked ? { ...workspace, at: Date.now() } : workspace;
  const words = await whoChanges(config, draft, fromNow, { view, isBeforeSaved: true, ...wording });
  const named = { ...draft, environments: { ...config.environments, ...draft.environments } };
  return {
    impact,
    model: { ...impactModel(impact, named, "present", words.verdict), words, isForOtherTime: fromNow !== workspace },
  };
}
