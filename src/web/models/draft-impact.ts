// Who a draft would move: the reader's users, or failing that an example user.

import { type ExampleChange, firstExampleChange } from "../../analysis/compare/example-change.js";
import type { Impact } from "../../analysis/compare/impact.js";
import { Search } from "../../analysis/solver/search.js";
import { describeContext } from "../../analysis/words/checks.js";
import { describeShortfall } from "../../analysis/words/search.js";
import { describeDay, environmentName } from "../../analysis/words/sentences.js";
import type { Config } from "../../engine/types.js";
import { impactIfAffordable } from "../../workspace/history.js";
import { withinLimit } from "../../workspace/slices.js";
import type { Workspace } from "../../workspace/workspaces.js";
import { LONGEST_LINK, withQuery } from "../urls.js";
import { impactModel } from "./impact.js";
import { swatchFor } from "./swatch.js";

/** Small, because a search may run for every step of a drag. */
const SEARCH = { steps: 3_000_000, limitMs: 500 };

function exampleModel({ at: now, zone }: Workspace, draft: Config, change: ExampleChange) {
  const { name, context, feature, savedFeature, environment, from, to, at } = change;
  const href = withQuery("/try", { feature: savedFeature, env: environment, context: JSON.stringify(context) });
  return {
    name,
    inputs: describeContext(context, 12),
    feature,
    environmentName: environmentName(draft, environment),
    from: swatchFor({ label: from.label, variantIndex: from.variantIndex }),
    to: swatchFor({ label: to.label, variantIndex: to.variantIndex }),
    day: at !== undefined && describeDay(at, now, zone),
    href: savedFeature !== undefined && href.length <= LONGEST_LINK && href,
  };
}

async function lookForExample(workspace: Workspace, draft: Config, { later }: Impact) {
  const search = new Search(SEARCH.steps);
  // Where the reader's users change later, all that is left to ask is whether someone changes now.
  const scope = { at: workspace.at, isOnlyAt: later !== undefined };
  function* look() {
    return { change: yield* firstExampleChange(workspace.config, draft, scope, search) };
  }
  const outcome = await withinLimit(look(), SEARCH.limitMs);
  search.isCutShort ||= !outcome;
  const example = outcome?.change && exampleModel(workspace, draft, outcome.change);
  return { example, notes: example ? [] : describeShortfall(search) };
}

export async function draftImpact(workspace: Workspace, draft: Config) {
  const { config } = workspace;
  const impact = await impactIfAffordable(config, draft, workspace);
  const { example, notes } =
    impact?.moves.length === 0 ? await lookForExample(workspace, draft, impact) : { example: undefined, notes: [] };
  const model = impactModel(impact, { ...draft, environments: { ...config.environments, ...draft.environments } });
  const ending =
    impact?.later || impact?.retiredKeys
      ? `. An example user would change${impact.later ? " now" : ""}`
      : " among your users, but an example user’s would";
  return { impact, model: { ...model, sentence: model.sentence + (example ? ending : ""), example, notes } };
}
