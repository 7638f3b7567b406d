// The form that chooses the two sides, and the comparisons that are offered in one click.
import { environmentName } from "../../../analysis/words/sentences.js";
import { SIDES } from "../../../jobs/compare-job.js";
import { shorten } from "../../../support/words.js";
import { echo } from "../../forms/form.js";
import { chooseEnvironment } from "../../lookup.js";
import { withQuery } from "../../urls.js";
import type { Visit } from "../../visit.js";
import { localTime } from "../../zone.js";
import { describePopulation } from "../users/model.js";
import { type Choices, digestOf, SIDE_LABELS } from "./choices.js";
import type { Outcome } from "./run.js";

const MOST_ENVIRONMENTS_OFFERED = 3;

const FLAGD_SUGGESTION = {
  title: "A sample flagd file",
  detail: "What each user gets from one file, and why. Then paste your own.",
  href: "/compare?sample=flagd",
};

export async function suggestionsFor({ services, workspace: { readerId, config } }: Visit) {
  const { history } = services.workspaces;
  const handEdit = await history.handEditIn(readerId, config);
  const entries = await history.entries(readerId, config.version);
  // A hand edit has no version yet, so the newest one is what came before it.
  const [last, previous] = handEdit ? [handEdit, ...entries] : entries;
  const main = chooseEnvironment(config, "");
  const others = Object.keys(config.environments).filter((key) => key !== main);
  const suggestions = others.slice(0, MOST_ENVIRONMENTS_OFFERED).map((key) => ({
    title: `${environmentName(config, key)} against ${environmentName(config, main)}`,
    detail: `Who would change if ${environmentName(config, main)} had the rules of ${environmentName(config, key)}.`,
    href: withQuery("/compare", { "before-env": main, "after-env": key }),
  }));
  suggestions.push(FLAGD_SUGGESTION);
  if (!last || !previous) return suggestions;
  const href = withQuery("/compare", { before: previous.version, after: "current" });
  return [{ title: "Your last change", detail: `${shorten(last.sentence, 160)}.`, href }, ...suggestions];
}

export async function formModel({ services, workspace }: Visit, choices: Choices, known: Outcome["environments"]) {
  const { readerId, config, zone, population } = workspace;
  const entries = await services.workspaces.history.entries(readerId, config.version);
  const sides = SIDES.map((name) => {
    const { source, environment, text } = choices[name];
    const environments = new Set([...(known[name] ?? Object.keys(config.environments)), environment || []].flat());
    return {
      name,
      label: SIDE_LABELS[name],
      source,
      environment,
      text: echo(text),
      digest: digestOf(echo(text)),
      environments: [
        { value: "", label: "All, or as on the other side" },
        ...[...environments].map((value) => ({ value, label: environmentName(config, value) })),
      ],
    };
  });
  const { at, flag, users } = choices;
  return {
    sides,
    sources: [
      { value: "current", label: "Your current config" },
      { value: "file", label: "A file, uploaded or pasted" },
      { value: "nothing", label: "Nothing: show the other side alone" },
      ...entries.map(({ version, sentence }) => ({
        value: String(version),
        label: `Version ${version}: ${shorten(sentence, 60)}`,
      })),
    ],
    userOptions: [
      { value: "examples", label: "Example users" },
      ...(population.examples ? [] : [{ value: "mine", label: `Your ${describePopulation(workspace)}` }]),
    ],
    flagKeys: Object.keys(config.features),
    zone,
    values: { users, flag, at: at.instant === undefined ? "" : localTime(at.instant, zone) },
  };
}
