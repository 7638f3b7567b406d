// Example users are offered where the rules read inputs that the reader's users lack.

import { inputOf } from "../../../analysis/audience/population.js";
import { inputsReadBy } from "../../../analysis/config/inputs-read.js";
import type { Config } from "../../../engine/types.js";
import { listWords, quote } from "../../../support/words.js";
import type { Workspace } from "../../../workspace/workspaces.js";
import type { Visit } from "../../visit.js";

/** In words, or empty if there are none. */
export function lackingInputs({ population }: Workspace, config: Config): string {
  if (population.examples) return "";
  const { conditions, subjects } = inputsReadBy(config);
  const names = new Set([...conditions.map(({ input }) => input), ...subjects]);
  return listWords([...names].filter((name) => !inputOf(population, name)).map(quote), "and", 5);
}

export const pageAfterImport = (workspace: Workspace, imported: Config) =>
  lackingInputs(workspace, imported) ? "/features?offer=examples" : "/features";

/** For the page that an import leads to. */
export const offerAfterImport = ({ workspace, query }: Visit) =>
  query("offer") === "examples" ? lackingInputs(workspace, workspace.config) : "";
