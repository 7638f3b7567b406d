import type { Router } from "express";
import type { Services } from "../../../server/services.js";
import { inSlices } from "../../../workspace/slices.js";
import { populationAskedFor, requireUser } from "../../lookup.js";
import { contextRows } from "../../models/context.js";
import { environmentsOf } from "../../models/environments.js";
import { paged } from "../../models/paging.js";
import { withQuery } from "../../urls.js";
import { view } from "../../view.js";
import { page, type Visit } from "../../visit.js";
import { caughtUsers } from "./caught.js";
import { showCaughtUsers, showUsers } from "./list.js";
import { userFlags } from "./model.js";

const FLAGS_PER_PAGE = 100;

async function showList(visit: Visit): Promise<void> {
  const caught = await caughtUsers(visit);
  await (caught ? showCaughtUsers(visit, caught) : showUsers(visit));
}

async function showUser(visit: Visit): Promise<void> {
  const { workspace } = visit;
  const { config } = workspace;
  const users = visit.query("users") === "demo" && "demo";
  const population = populationAskedFor(visit);
  const user = requireUser(visit, population);
  const { items, pager } = paged(visit, Object.keys(config.features), FLAGS_PER_PAGE);
  visit.show(
    view("pages/user", {
      user,
      pager,
      context: contextRows(user.context),
      environments: environmentsOf(config),
      rows: await inSlices(userFlags(workspace, items, user, population, users)),
      tryHref: withQuery("/try", { user: user.key, users }),
    }),
  );
}

export function userRoutes(router: Router, services: Services): void {
  router.get("/users", page(services, showList));
  router.get("/users/:user", page(services, showUser));
}
