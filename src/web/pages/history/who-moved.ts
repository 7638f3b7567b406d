// Who a past version moved: the count that was kept with it, and groups worked out afresh from the two configs.
import type { Config } from "../../../engine/types.js";
import type { PastVersion } from "../../../workspace/history.js";
import { impactModel } from "../../models/impact.js";
import { pictureOfChange } from "../../models/preview.js";
import { whoChanges } from "../../models/who-changes.js";
import type { Visit } from "../../visit.js";

export async function whoMoved({ services, workspace }: Visit, { entry, detail }: PastVersion, then: Config) {
  const previous = await services.workspaces.history.version(workspace.readerId, workspace.config, entry.version - 1);
  const before = previous && (await previous.config());
  const asThen = { ...workspace, at: Date.parse(entry.at) };
  const words = before && (await whoChanges(before, then, asThen, { view: workspace.picture }));
  // A cell has no link, since today's explanation may differ.
  const picture =
    before && words?.chosen && (await pictureOfChange(asThen, [before, then], [], words.chosen, { isUnsaved: true }));
  return { ...impactModel(detail.impact, then, "past", words?.verdict), words, picture };
}
