import type { Router } from "express";
import type { Services } from "../../../server/services.js";
import { inSlices } from "../../../workspace/slices.js";
import { populationAskedFor, requireUser } from "../../lookup.js";
import { contextRows } from "../../models/context.js";
import { environmentsOf } from "../../models/environments.js";
import { type Pager, paged } from "../../models/paging.js";
import { withQuery } from "../../urls.js";
import { type ModelOf, view } from "../../view.js";
import { page, type Visit } from "../../visit.js";
import { showUsers } from "./list.js";
import { userFlags } from "./model.js";

interface UserModel {
  user: ModelOf<typeof requireUser>;
  pager: Pager;
  context: ModelOf<typeof contextRows>;
  environments: ModelOf<typeof environmentsOf>;
  rows: ModelOf<typeof userFlags>;
  tryHref: string;
}

const USER_PAGE = view<UserModel>("pages/user");

const FLAGS_PER_PAGE = 100;

async function showUser(visit: Visit): Promise<void> {
  const { workspace } = visit;
  const { config } = workspace;
  const users = visit.query("users") === "demo" && "demo";
  const population = populationAskedFor(visit);
  const user = requireUser(visit, population);
  const { items, pager } = paged(visit, Object.keys(config.features), FLAGS_PER_PAGE);
  visit.show(
    USER_PAGE({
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
  router.get("/users", page(services, showUsers));
  router.get("/users/:user", page(services, showUser));
}
