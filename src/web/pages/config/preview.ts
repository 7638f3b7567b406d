import { neverServed } from "../../../analysis/findings/never-served.js";
import { describeFinding } from "../../../analysis/words/findings.js";
import { environmentName } from "../../../analysis/words/sentences.js";
import type { Config } from "../../../engine/types.js";
import { configPreview } from "../../models/preview.js";
import type { Visit } from "../../visit.js";

const MOST_WARNINGS = 5;

function conditionWarnings(config: Config): string[] {
  return Object.entries(config.features).flatMap(([key, { targeting }]) =>
    Object.keys(targeting).flatMap((environment) =>
      neverServed(config, key, environment).map(
        (finding) => `Look at ${key} in ${environmentName(config, environment)}. ${describeFinding(finding).message}`,
      ),
    ),
  );
}

/** Conditions in a text are saved as written, so the preview begins with those that it newly leaves wanting a lost value. */
export async function textPreview(workspace: Visit["workspace"], draft: Config | undefined) {
  const preview = await configPreview(workspace, draft);
  if (!draft || !preview) return undefined;
  const known = new Set(conditionWarnings(workspace.config));
  const warnings = conditionWarnings(draft).filter((sentence) => !known.has(sentence));
  const shown = warnings.slice(0, MOST_WARNINGS).map((sentence) => ({ sentence }));
  return { ...preview, changes: [...shown, ...preview.changes] };
}
