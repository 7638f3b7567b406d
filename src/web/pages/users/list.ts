import { MOST_USERS } from "../../../population/build.js";
import { inSlices } from "../../../workspace/slices.js";
import { echo, errorsModel, type FieldError } from "../../forms/form.js";
import { paged } from "../../models/paging.js";
import { searchUsers } from "../../models/search.js";
import { view } from "../../view.js";
import type { Visit } from "../../visit.js";
import { lackingInputs } from "./examples-offer.js";
import { describePopulation, usersTable } from "./model.js";

const USERS_PER_PAGE = 120;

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
    notes: workspace.population.examples?.notes ?? [],
    lackingInputs: lackingInputs(workspace, workspace.config),
    hasUpload: await services.workspaces.populations.hasUpload(workspace.readerId),
    mostUsers: MOST_USERS,
    values: { size: form.has("size") ? form.text("size") : "1000", text: echo(form.raw("text")) },
  };
  visit.show(view("pages/users", model), errors.length > 0 ? 422 : 200);
}
