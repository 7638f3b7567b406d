import type { Router } from "express";
import type { Services } from "../../../server/services.js";
import { plural } from "../../../support/words.js";
import { deleteFeature } from "../../../workspace/edits/features.js";
import { confirmation } from "../../forms/confirmation.js";
import { editorRoute } from "../../forms/editor.js";
import { requireFeature } from "../../lookup.js";
import { urls } from "../../urls.js";
import type { Visit } from "../../visit.js";
import { createEditor } from "./create-editor.js";
import { detailsEditor } from "./details-editor.js";

function deleteConfirmation(visit: Visit) {
  const key = visit.param("feature");
  const rules = Object.values(requireFeature(visit).targeting).flatMap((targeting) => targeting.rules);
  return confirmation(visit, {
    title: `Delete ${key}?`,
    consequence: `The flag and its ${plural(rules.length, "rule")} will go from every environment. A program that still asks for it will get its own fallback.`,
    button: "Delete flag",
    isDestructive: true,
    edit: deleteFeature(key),
    cancel: urls.flag(key),
    done: "/features",
  });
}

export function flagRoutes(router: Router, services: Services): void {
  editorRoute(router, services, "/new-flag", createEditor);
  editorRoute(router, services, "/features/:feature/edit", detailsEditor);
  editorRoute(router, services, "/features/:feature/delete", deleteConfirmation);
}
