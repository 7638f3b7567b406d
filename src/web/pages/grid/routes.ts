import type { Router } from "express";
import { outcomesOf } from "../../../analysis/audience/answers.js";
import type { Services } from "../../../server/services.js";
import { inSlices } from "../../../workspace/slices.js";
import { sendDownload } from "../../download.js";
import { ALL_ENVIRONMENTS, environmentOptions } from "../../models/environments.js";
import { paged } from "../../models/paging.js";
import { timeSlider } from "../../models/time-slider.js";
import { withQuery } from "../../urls.js";
import { view } from "../../view.js";
import { page, type Visit } from "../../visit.js";
import { describePopulation } from "../users/model.js";
import { gridCsv, gridModel, selectionFor } from "./model.js";

const USERS_PER_PAGE = 120;
const COLUMNS_PER_PAGE = 40;

async function showGrid(visit: Visit): Promise<void> {
  const { workspace, query } = visit;
  const selection = await selectionFor(visit);
  const users = paged(visit, selection.users, USERS_PER_PAGE);
  // A flag's environments stay on one page.
  const flagsPerPage = Math.ceil(COLUMNS_PER_PAGE / (selection.flags[0]?.length ?? 1));
  const flags = paged(visit, selection.flags, flagsPerPage, "columns");
  const filters = { env: selection.environmentKey, q: query("q"), flags: query("flags") };
  visit.show(
    view("pages/grid", {
      ...(await inSlices(gridModel({ ...selection, users: users.items, flags: flags.items }))),
      filters,
      slider: await timeSlider(workspace, flags.items.flat(), { populationOf: () => selection.population }),
      environments: [...environmentOptions(workspace.config), { value: ALL_ENVIRONMENTS, label: "All environments" }],
      population: describePopulation(workspace),
      userCount: selection.users.length,
      flagCount: selection.flags.length,
      userPager: users.pager,
      flagPager: flags.pager,
      csvHref: withQuery("/grid.csv", filters),
    }),
  );
}

async function downloadGrid(visit: Visit): Promise<void> {
  const selection = await selectionFor(visit);
  // Refuses a flag that is too much work now, while an error page can still be sent.
  for (const flag of selection.flags.flat()) await inSlices(outcomesOf(flag, selection.population, []));
  const name = selection.environmentKey === ALL_ENVIRONMENTS ? "all-environments" : selection.environmentKey;
  await sendDownload(visit.response, `grid-${name}.csv`, gridCsv(selection));
}

export function gridRoutes(router: Router, services: Services): void {
  router.get("/grid", page(services, showGrid));
  router.get("/grid.csv", page(services, downloadGrid));
}
