import { stringify } from "csv-stringify/sync";
import type { Config } from "../../engine/types.js";
import { impactIfAffordable } from "../../workspace/history.js";
import { sendDownload } from "../download.js";
import type { Visit } from "../visit.js";

/** Sends the users whom a draft would move, as a CSV file. */
export async function sendMovers({ workspace, response }: Visit, draft: Config): Promise<void> {
  const impact = await impactIfAffordable(workspace.config, draft, workspace);
  const rows = (impact?.moves ?? []).flatMap(({ feature, environment, users }) =>
    users.map(({ key, name }) => [feature, environment, key, name]),
  );
  const csv = stringify([["flag", "environment", "key", "name"], ...rows], { escape_formulas: true });
  await sendDownload(response, "movers.csv", [csv]);
}
