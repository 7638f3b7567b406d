import type { Router } from "express";
import { SIDES } from "../../../importing/compare-job.js";
import type { Services } from "../../../server/services.js";
import { KeyedMutex } from "../../../support/mutex.js";
import { type ErrorsModel, errorsModel } from "../../forms/form.js";
import { type ModelOf, view } from "../../view.js";
import { page, type Visit } from "../../visit.js";
import { linkTo, readChoices } from "./choices.js";
import { formModel, suggestionsFor } from "./form-model.js";
import { resultModel } from "./result-model.js";
import { type Outcome, runComparison } from "./run.js";

interface CompareModel extends ErrorsModel, ModelOf<typeof formModel> {
  suggestions: ModelOf<typeof suggestionsFor>;
  result: ModelOf<typeof resultModel> | undefined;
}

const COMPARE_PAGE = view<CompareModel>("pages/compare");

const NOT_COMPARED: Outcome = { errors: [], environments: {} };

async function compare(visit: Visit): Promise<void> {
  const { request, response, workspace, query } = visit;
  const choices = readChoices(visit);
  const isPosted = request.method === "POST";
  const hasFile = SIDES.some((side) => choices[side].source === "file" || choices[side].text.trim());
  if (isPosted && !hasFile) return response.redirect(303, linkTo(choices));
  const isAsked = isPosted || SIDES.some((side) => query(side) || query(`${side}-env`));
  const { report, errors, environments } = isAsked ? await runComparison(visit, choices) : NOT_COMPARED;
  const model = {
    ...errorsModel(errors),
    ...(await formModel(visit, choices, environments)),
    suggestions: isAsked ? [] : await suggestionsFor(visit),
    result: report && resultModel(workspace, choices, report),
  };
  visit.show(COMPARE_PAGE(model), errors.length > 0 ? 422 : 200);
}

export function compareRoutes(router: Router, services: Services): void {
  // A reader's comparisons take turns, and one that nobody waits for any more is dropped.
  const turns = new KeyedMutex();
  const inTurn = (visit: Visit) =>
    turns.runExclusive(visit.session.readerId, async () => (visit.response.closed ? undefined : compare(visit)));
  router.get("/compare", page(services, inTurn));
  router.post(
    "/compare",
    page(services, inTurn, () => "previews"),
  );
}
