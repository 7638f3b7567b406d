import type { Flag } from "../../analysis/config/flags.js";
import { conditionsOf, countPassed, resolutionAt, resolutionsOf, startsOf } from "../../engine/parts.js";
import { sameJson } from "../../support/records.js";
import type { PictureView } from "../picture-view.js";

function editedIndex(editedRule: string, saved: Flag, { targeting: { rules } }: Flag): number {
  if (editedRule === "default") return 0;
  // The rule may have moved since its editor was opened, so a difference counts for more than the address.
  const differing = rules.findIndex((rule, position) => !sameJson(rule, saved.targeting.rules[position]));
  if (differing >= 0) return differing + 1;
  return editedRule === "new" ? rules.length + 1 : Number(editedRule);
}

/** The position of the step that the picture shows, if the open editor's rule or default has a schedule. */
export function shownStep(view: PictureView | undefined, saved: Flag, flag = saved): number | undefined {
  const resolution = view?.editedRule
    ? resolutionsOf(flag.targeting)[editedIndex(view.editedRule, saved, flag)]
    : undefined;
  return resolution?.type === "schedule" ? countPassed(startsOf(resolution), flag.at) : undefined;
}

/** The inputs that the open editor is about, and the index of its rule if that serves a split. The default is 0. */
export function editedPart(view: PictureView | undefined, saved: Flag, drafted: Flag | undefined) {
  if (!view?.editedRule) return { offered: [], splitIndex: undefined };
  const flag = drafted ?? saved;
  const index = editedIndex(view.editedRule, saved, flag);
  const rule = flag.targeting.rules[index - 1];
  const resolution = index === 0 ? flag.targeting.resolution : rule?.resolution;
  const inForce = resolution && resolutionAt(resolution, flag.at);
  const split = inForce?.type === "distribution" ? inForce : undefined;
  const inputs = view.isPosted || !rule ? view.typedInputs : conditionsOf(rule).map(({ input }) => input);
  // An unfinished draft is shown as the saved flag, which the form's weights say nothing about.
  const isOfTheForm = drafted !== undefined || !view.isPosted;
  return { offered: split?.by ? [...inputs, split.by] : inputs, splitIndex: split && isOfTheForm ? index : undefined };
}
