// The features and segments in each layout that Unleash gives.
import type { FlagFile } from "../../analysis/model/flag-file.js";
import type { Issue } from "../../format/errors.js";
import { assertDefined, groupBy, isRecord, unionOf } from "../../support/records.js";
import { quote, shorten } from "../../support/words.js";
import { Definition, parsed } from "../kit/definitions.js";
import { toolFile } from "../kit/tool-file.js";
import type { Written } from "../written.js";
import { isBroken } from "./constraints.js";
import { ENGINE } from "./engine.js";
import { type Environment, UnleashFeatures } from "./model.js";
import { layoutOf } from "./recognise.js";
import { FEATURE, SEGMENT } from "./schema.js";

/** `raw` is in the form that the client API gives. */
interface Entry {
  written: Written;
  raw: unknown;
}

const textAt = (written: Written, field: string) => String(written.at(field).value ?? "");
const entriesOf = (items: Written[]): Entry[] => items.map((written) => ({ written, raw: written.value }));

function environmentOf(name: string, features: Entry[], segments: Written[], isExport = false): Environment {
  const isNamed = ({ written }: Entry) => typeof written.at("name").value === "string";
  const feature = ({ written, raw }: Entry) =>
    new Definition(`flag ${shorten(textAt(written, "name"))}`, written, () => parsed(FEATURE, raw), raw);
  const segment = (written: Written) =>
    new Definition(`segment ${shorten(textAt(written, "name") || textAt(written, "id"))}`, written, () =>
      parsed(SEGMENT, written.value),
    );
  return {
    name,
    features: new Map(features.filter(isNamed).map((entry) => [textAt(entry.written, "name"), feature(entry)])),
    segments: new Map(segments.map((written) => [textAt(written, "id"), segment(written)])),
    isExport,
    nameless: features.filter((entry) => !isNamed(entry)).map(({ written }) => written),
  };
}

/** The delta API's events, played in order. */
function afterEvents(events: Written[]): Environment {
  const [features, segments] = [new Map<string, Written>(), new Map<string, Written>()];
  for (const event of events) {
    if (textAt(event, "type") === "hydration") for (const parts of [features, segments]) parts.clear();
    features.delete(textAt(event, "featureName"));
    segments.delete(textAt(event, "segmentId"));
    const given = (one: string) => [event.at(one), ...event.at(`${one}s`).parts].filter(({ value }) => isRecord(value));
    for (const feature of given("feature")) features.set(textAt(feature, "name"), feature);
    for (const segment of given("segment")) segments.set(textAt(segment, "id"), segment);
  }
  return environmentOf("", entriesOf([...features.values()]), [...segments.values()]);
}

/** An export keeps each feature's strategies, state and dependencies in lists of their own. */
function exported(document: Written): Environment[] {
  const by = (list: string, field: string) => groupBy(document.at(list).parts, (item) => textAt(item, field));
  const [strategies, states] = [by("featureStrategies", "featureName"), by("featureEnvironments", "featureName")];
  const [dependencies, links] = [by("dependencies", "feature"), by("featureStrategySegments", "featureStrategyId")];
  const names = unionOf([...states.values()].flat().map((state) => textAt(state, "environment")));
  function strategyOf(written: Written) {
    const linked = links.get(textAt(written, "id"))?.map((link) => link.at("segmentId").value);
    return { name: written.at("strategyName").value, segments: linked, ...(written.value as object) };
  }
  return (names.length > 0 ? names : [""]).map((name) => {
    const isHere = (item: Written) => names.length < 2 || (textAt(item, "environment") || name) === name;
    const features = document
      .at("features")
      .parts.filter((feature) => !feature.at("archived").value && !feature.at("archivedAt").value);
    const entries = features.map((written) => {
      const key = textAt(written, "name");
      const state = states.get(key)?.find(isHere) ?? written;
      const own = (strategies.get(key) ?? [])
        .filter(isHere)
        .sort((a, b) => Number(textAt(a, "sortOrder")) - Number(textAt(b, "sortOrder")));
      const raw = {
        name: key,
        enabled: state.at("enabled").value,
        variants: state.at("variants").value ?? written.at("variants").value,
        strategies: own.map(strategyOf),
        dependencies: dependencies.get(key)?.flatMap((each) => each.at("dependencies").value),
      };
      return { written, raw };
    });
    return environmentOf(name, entries, document.at("segments").parts, true);
  });
}

function problemsIn({ features, segments, nameless }: Environment): Issue[] {
  const parts = [
    ...[...features.values()].map(({ written, what, value }) => ({
      written,
      what,
      constraints: value?.strategies.flatMap((each) => (each.disabled ? [] : each.constraints)),
    })),
    ...[...segments.values()].map(({ written, what, value }) => ({ written, what, constraints: value?.constraints })),
  ];
  return [
    ...nameless.map((written) => written.issue('A feature needs a "name", so this one is left out.')),
    ...[...segments.values()].flatMap(({ fault }) => fault ?? []),
    ...parts.flatMap(({ written, what, constraints = [] }) =>
      constraints
        .filter(isBroken)
        .map(({ operator, contextName }) =>
          written.issue(
            `In the ${what}, ${operator} on ${quote(contextName)} has no "values". The engine throws there.`,
          ),
        ),
    ),
  ];
}

export function unleashFile(document: Written): FlagFile {
  const layout = layoutOf(document.value);
  const environments =
    layout === "export"
      ? exported(document)
      : [
          layout === "events"
            ? afterEvents(document.at("events").parts)
            : environmentOf("", entriesOf(document.at("features").parts), document.at("segments").parts),
        ];
  const readsKey = /"(?:contextName|stickiness)"\s*:\s*"key"/.test(document.source.text);
  return toolFile({
    engine: ENGINE,
    environments: environments.map(({ name }) => name),
    problems: () => environments.flatMap(problemsIn),
    sourcesOf: (field) => (field === "userId" ? ["userId", "key"] : [field]),
    inputFor: (field) => (field === "userId" && !readsKey ? "key" : field),
    open: (name, inputsFor) =>
      new UnleashFeatures(assertDefined(environments.find((each) => each.name === name)), readsKey, inputsFor),
  });
}
