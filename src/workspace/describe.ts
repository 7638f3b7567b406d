import { type Change, changesBetween } from "../analysis/changes.js";
import { type DiffSection, diffConfigs } from "../analysis/diff.js";
import type { Config } from "../engine/types.js";
import { formatConfig } from "../format/config-text.js";
import { asOneStep, inSlices } from "./slices.js";

export async function describeDraft(
  before: Config,
  draft: Config,
): Promise<{ changes: Change[]; diff: DiffSection[] }> {
  return { changes: await inSlices(changesBetween(before, draft)), diff: await inSlices(diffConfigs(before, draft)) };
}

export function formatInBackground(config: Config): Promise<string> {
  return asOneStep(() => formatConfig(config));
}
