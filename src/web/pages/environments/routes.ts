import type { Router } from "express";
import { environmentName } from "../../../analysis/words/sentences.js";
import type { Config, Environment } from "../../../engine/types.js";
import type { Services } from "../../../server/services.js";
import { own } from "../../../support/records.js";
import { plural, shorten } from "../../../support/words.js";
import { addEnvironment, deleteEnvironment, renameEnvironment } from "../../../workspace/edits/environments.js";
import { checksGoing, confirmation } from "../../forms/confirmation.js";
import { type Editor, editorRoute } from "../../forms/editor.js";
import type { Form } from "../../forms/form.js";
import { SavedFields } from "../../forms/staleness.js";
import { notFound } from "../../lookup.js";
import { environmentsOf } from "../../models/environments.js";
import { view } from "../../view.js";
import type { Visit } from "../../visit.js";

const LIST = "/environments";

const readEnvironment = (form: Form): Environment => ({
  name: form.trimmed("name"),
  description: form.trimmed("description"),
});

function ruleCount({ features }: Config, key: string): number {
  return Object.values(features).reduce((sum, { targeting }) => sum + (own(targeting, key)?.rules.length ?? 0), 0);
}

function requireEnvironment({ workspace, param }: Visit) {
  const key = param("environment");
  const environment = own(workspace.config.environments, key);
  if (!environment) throw notFound("environment", key);
  return { key, environment };
}

/** A chosen source that has gone stays chosen, so that saving again cannot add an empty environment by mistake. */
function sourceOptions(config: Config, chosen: string) {
  const copies = environmentsOf(config).map(({ key, name }) => ({ value: key, label: `A copy of ${shorten(name)}` }));
  if (!chosen || own(config.environments, chosen)) return copies;
  return [...copies, { value: chosen, label: `A copy of ${shorten(chosen)} (deleted)` }];
}

function listAndAdd({ workspace: { config }, form }: Visit): Editor<Environment & { key: string; source: string }> {
  const source = form.text("source");
  return {
    ...(source && { note: `Copied from ${environmentName(config, source)}` }),
    initial: () => ({ key: "", name: "", description: "", source: "" }),
    read: (form) => ({ key: form.trimmed("key"), source, ...readEnvironment(form) }),
    edit: ({ key, name, description }) => addEnvironment(key, { name, description }, source),
    // The source's rules are valid, so a copy of them can only break a limit on the whole config.
    place: ({ path, message }) =>
      source && !path.startsWith("environments")
        ? { field: "source", message: `There is no room for this copy. ${message}` }
        : undefined,
    page: (values) =>
      view("pages/environments", {
        values,
        sources: sourceOptions(config, source),
        environments: environmentsOf(config).map(({ key, name }) => ({
          key,
          name,
          description: own(config.environments, key)?.description,
          rules: ruleCount(config, key),
        })),
      }),
    done: () => LIST,
  };
}

function rename(visit: Visit): Editor<Environment> {
  const { key, environment } = requireEnvironment(visit);
  const savedFields = new SavedFields({ name: [environment.name], description: [environment.description] });
  const read = (form: Form, name: keyof Environment) =>
    savedFields.isUntouched(form, name) ? environment[name] : form.trimmed(name);
  return {
    savedFields,
    initial: () => environment,
    read: (form) => ({ name: read(form, "name"), description: read(form, "description") }),
    edit: (values) => renameEnvironment(key, values),
    page: (values) => view("pages/environment", { key, values }),
    done: () => LIST,
  };
}

function remove(visit: Visit) {
  const { config } = visit.workspace;
  const { key } = requireEnvironment(visit);
  return confirmation(visit, {
    title: `Delete the environment ${environmentName(config, key)}?`,
    consequence: `Every flag’s targeting there will go, with ${plural(ruleCount(config, key), "rule")}. API keys for it will stop evaluating.${checksGoing(config, ({ environment }) => environment === key)}`,
    button: "Delete environment",
    isDestructive: true,
    edit: deleteEnvironment(key),
    cancel: LIST,
  });
}

export function environmentRoutes(router: Router, services: Services): void {
  editorRoute(router, services, LIST, listAndAdd);
  editorRoute(router, services, `${LIST}/:environment`, rename);
  editorRoute(router, services, `${LIST}/:environment/delete`, remove);
}
