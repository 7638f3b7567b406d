// What differs between two of our configs: the edits that any model shows, and those that only a config has.
import type { Check, Config, Feature } from "../../engine/types.js";
import { sameContent } from "../../format/config-parts.js";
import { assertDefined, keysOfEither, own, sameJson, writtenAlike } from "../../support/records.js";
import { checkEdits } from "../checks/identity.js";
import { linkOnce } from "../config/flags.js";
import { flagRenames, segmentRenames } from "../config/renames.js";
import { modelOf, segmentModelOf } from "../model/config-model.js";
import { environmentName } from "../words/sentences.js";
import { type Edit, flagEdits, type PlacedEdit, segmentEdits, settingEdits } from "./edits.js";

/** With neither a flag nor a segment, an edit concerns its `environment`, or else the whole config. */
export type ConfigEdit = PlacedEdit<
  | Edit
  | { kind: "renamed"; from: string; to: string }
  | { kind: "description-edited" | "parts-reordered" | "other" }
  | { kind: "check-added" | "check-edited" | "check-removed"; check: Check; config: Config }
>;

type Place = Omit<ConfigEdit, "edit">;

/** Compares the flags, the segments or the environments of two configs. */
function partEdits<Part extends { description: string }>(
  [before, after]: [Record<string, Part>, Record<string, Part>],
  renamed: Map<string, string>,
  placeOf: (key: string) => Place,
  innerEdits: (key: string, was: Part, now: Part) => ConfigEdit[],
): ConfigEdit[] {
  const paired = new Set([...renamed].flat());
  const others = keysOfEither(after, before).flatMap((key): ConfigEdit[] => {
    const [was, now] = [own(before, key), own(after, key)];
    if (was === now || paired.has(key)) return [];
    const place = placeOf(key);
    if (!was || !now) return [{ ...place, edit: { kind: now ? "created" : "deleted" } }];
    const edits = innerEdits(key, was, now);
    return was.description === now.description ? edits : [...edits, { ...place, edit: { kind: "description-edited" } }];
  });
  return [
    ...[...renamed].map(([from, to]): ConfigEdit => ({ ...placeOf(to), edit: { kind: "renamed", from, to } })),
    ...others,
  ];
}

/** For a part that is written differently, in a way that no other edit tells. */
const orOther = (edits: ConfigEdit[], place: Place, was: object, now: object): ConfigEdit[] =>
  edits.length > 0 || writtenAlike({ ...was, description: "" }, { ...now, description: "" })
    ? edits
    : [{ ...place, edit: { kind: "other" } }];

const settingsOf = ({ type, variants, defaultSelection }: Feature) => ({
  type,
  "default variant": variants[defaultSelection - 1],
});

function featureEdits(before: Config, after: Config, flag: string, was: Feature, now: Feature): ConfigEdit[] {
  const [earlier, later] = [before, after].map((config) => assertDefined(linkOnce(config).flags.get(flag)));
  const environments = Object.keys(now.targeting).flatMap((key) => {
    const [from, to] = [earlier?.get(key), later?.get(key)];
    return from && to && from !== to
      ? { before: modelOf(from), after: modelOf(to), name: environmentName(after, key) }
      : [];
  });
  const settings = settingEdits(settingsOf(was), settingsOf(now)).map((edit) => ({ edit, flag }));
  const edits = [...flagEdits(flag, environments), ...settings];
  const hasSameEnvironments = sameJson(Object.keys(was.targeting).sort(), Object.keys(now.targeting).sort());
  return hasSameEnvironments ? orOther(edits, { flag }, was, now) : edits;
}

/** Has an edit for any two configs that differ, if only a general one. */
export function configEdits(before: Config, after: Config): ConfigEdit[] {
  linkOnce(after, before);
  const segmentIn = (config: Config, key: string) => segmentModelOf(assertDefined(linkOnce(config).segments.get(key)));
  const named = (key: string) => ({ environment: environmentName(own(after.environments, key) ? after : before, key) });
  const edits = [
    ...partEdits([before.environments, after.environments], new Map(), named, (key, was, now) =>
      was.name === now.name ? [] : [{ ...named(key), edit: { kind: "renamed", from: was.name, to: now.name } }],
    ),
    ...partEdits(
      [before.segments ?? {}, after.segments ?? {}],
      segmentRenames(before, after),
      (segment) => ({ segment }),
      (segment, was, now) =>
        orOther(segmentEdits(segment, segmentIn(before, segment), segmentIn(after, segment)), { segment }, was, now),
    ),
    ...partEdits(
      [before.features, after.features],
      flagRenames(before, after),
      (flag) => ({ flag }),
      (flag, was, now) => featureEdits(before, after, flag, was, now),
    ),
    ...checkEdits(before, after).map((edit) => ({ edit, flag: edit.check.feature })),
  ];
  if (edits.length > 0 || sameContent(before, after)) return edits;
  const order = ({ environments, features }: Config) => [Object.keys(environments), Object.keys(features)];
  return [{ edit: { kind: sameJson(order(before), order(after)) ? "other" : "parts-reordered" } }];
}
