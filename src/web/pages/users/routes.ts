import type { Router } from "express";
import type { Services } from "../../../api/services.js";
import { MOST_USERS } from "../../../population/build.js";
import { inSlices } from "../../../workspace/slices.js";
import { echo, errorsModel, type FieldError } from "../../forms/form.js";
import { requireUser } from "../../lookup.js";
import { contextRows } from "../../models/context.js";
import { environmentsOf } from "../../models/environments.js";
import { paged } from "../../models/paging.js";
import { searchUsers } from "../../models/search.js";
import { withQuery } from "../../urls.js";
import { page, type Visit } from "../../visit.js";
import { describePopulation, userFlags, usersTable } from "./model.js";

const USERS_PER_PAGE = 120;
const FLAGS_PER_PAGE = 100;

/** Also where the forms for choosing users come back to, when refused. */
export async function showUsers(visit: Visit, errors: FieldError[] = []): Promise<void> {
  const { services, workspace, form } = visit;
  const search = visit.query("q");
  const found = await inSlices(searchUsers(workspace.population.users, search));
  const { items, pager } = paged(visit, found, USERS_PER_PAGE);
  const model = {
    ...usersTable(workspace, items),
    ...errorsModel(errors),
    search,
    pager: errors.length === 0 && pager,
    matchCount: found.length,
    source: workspace.source,
    population: describePopulation(workspace),
    hasUpload: await services.workspaces.populations.hasUpload(workspace.readerId),
    mostUsers: MOST_USERS,
    values: { size: form.has("size") ? form.text("size") : "1000", text: echo(form.text("text")) },
  };
  visit.show("pages/users", model, errors.length > 0 ? 422 : 200);
}

async function showUser(visit: Visit): Promise<void> {
  const { workspace } = visit;
  const { config } = workspace;
  const users = visit.query("users") === "demo" && "demo";
  const population = users ? workspace.demo() : workspace.population;
  const user = requireUser(visit, population);
  const { items, pager } = paged(visit, Object.keys(config.features), FLAGS_PER_PAGE);
  visit.show("pages/user", {
    user,
    pager,
    context: contextRows(user.context),
    environments: environmentsOf(config),
    rows: await inSlices(userFlags(config, items, user, population, users)),
    tryHref: withQuery("/try", { user: user.key, users }),
  });
}

export function userRoutes(router: Router, services: Services): void {
  router.get(
    "/users",
    page(services, (visit) => showUsers(visit)),
  );
  router.get("/users/:user", page(services, showUser));
}
