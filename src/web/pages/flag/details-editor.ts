// The editor of a flag's description, variants and seed.
//
// Rules serve variants by position, so each row remembers the position that it `was` at, and the edit renumbers the
// rules from that. The form also carries a fingerprint of each variant, in case another tab has moved them since.
import { withPlainLineEnds } from "../../../encoding/line-ends.js";
import type { Config, Feature } from "../../../engine/types.js";
import { CONFIG_LIMITS } from "../../../format/limits.js";
import { assertDefined, sameJson } from "../../../support/records.js";
import { listWords } from "../../../support/words.js";
import { describeDraft } from "../../../workspace/describe.js";
import { placesNeeding } from "../../../workspace/edits/dependants.js";
import { editFeature, placesServing } from "../../../workspace/edits/features.js";
import type { Editor } from "../../forms/editor.js";
import { fingerprint, fingerprints, positionsNow } from "../../forms/fingerprint.js";
import { type Form, FormErrors } from "../../forms/form.js";
import { SavedFields } from "../../forms/staleness.js";
import { placeVariantsIssue, variantReader, variantToText } from "../../forms/variant-text.js";
import { chooseEnvironment, requireFlag } from "../../lookup.js";
import { flagPreview } from "../../models/preview.js";
import { swatchFor } from "../../models/swatch.js";
import { urls } from "../../urls.js";
import { view } from "../../view.js";
import type { Visit } from "../../visit.js";
import { flagHeading } from "../targeting/model.js";
import { isNameUntouched, namesOf, readName } from "./variant-names.js";

const MOST_FOLLOWERS = 30;

interface VariantRow {
  /** Its saved position, or 0 for a new variant. */
  was: number;
  text: string;
  name: string;
  isDefault: boolean;
  isRemoved: boolean;
}

interface DetailsValues {
  description: string;
  rows: VariantRow[];
  /** Empty for the flag's key. */
  seed: string;
}

function savedRows({ variants, variantNames, type, defaultSelection }: Feature): VariantRow[] {
  return variants.map((variant, position) => ({
    was: position + 1,
    text: variantToText(variant, type),
    name: variantNames?.[position] ?? "",
    isDefault: position + 1 === defaultSelection,
    isRemoved: false,
  }));
}

/** Merges in changes made elsewhere: a variant added there is kept, and one removed there stays so unless edited here. */
function readRows(form: Form, saved: VariantRow[], savedTexts: string[], keepsDefault: boolean): VariantRow[] {
  const seen = form.text("seen-variants").split(" ");
  const positionNow = positionsNow(form.text("seen-variants"), savedTexts);
  const rows: VariantRow[] = [];
  for (const row of form.rows("variant", (position) => position)) {
    const wasThen = Number(form.text(`was-${row}`));
    const text = form.text(`variant-${row}`);
    const was = positionNow(wasThen);
    const isDefault = !keepsDefault && form.text("default") === String(row);
    const isEdited = seen[wasThen - 1] !== fingerprint(text) || isDefault || !isNameUntouched(form, row);
    if (was === 0 && !isEdited) continue;
    // Two rows cannot both be one saved variant.
    const isTaken = rows.some((other) => other.was === was);
    rows.push({
      was: isTaken ? 0 : was,
      text,
      name: readName(form, row, isTaken ? undefined : saved[was - 1]?.name),
      isDefault,
      isRemoved: form.has(`remove-${row}`),
    });
  }
  const unseen = saved.filter((row) => !rows.some(({ was }) => was === row.was));
  const added =
    form.text("intent") === "add" ? [{ was: 0, text: "", name: "", isDefault: false, isRemoved: false }] : [];
  const all = [...rows, ...unseen.map((row) => ({ ...row, isDefault: false })), ...added];
  // The order of the variants decides who gets which in a split, so a newer one stands.
  const place = ({ was }: VariantRow) => was || saved.length + 1;
  if (form.has("seen-variants") && seen.join(" ") !== fingerprints(savedTexts)) all.sort((a, b) => place(a) - place(b));
  return all.some(({ isDefault }) => isDefault)
    ? all
    : all.map((row) => ({ ...row, isDefault: saved[row.was - 1]?.isDefault ?? false }));
}

/** How other flags' conditions follow an edited value. */
async function followersIn(config: Config, draft: Config, key: string): Promise<string[]> {
  if (placesNeeding(config, key).length === 0) return [];
  const { changes } = await describeDraft(config, draft);
  return changes.flatMap(({ feature, sentence }) => (feature === key ? [] : [sentence])).slice(0, MOST_FOLLOWERS);
}

export function detailsEditor(visit: Visit): Editor<DetailsValues> {
  const { workspace } = visit;
  const flag = requireFlag(visit, chooseEnvironment(workspace.config, visit.query("env")));
  const { feature } = flag;
  const saved = savedRows(feature);
  // As a browser sends them back.
  const savedTexts = saved.map(({ text }) => withPlainLineEnds(text));
  const savedSeed = feature.seed ?? "";
  const usesOfVariant = (was: number) => [
    ...placesServing(workspace.config, feature, was),
    ...placesNeeding(workspace.config, flag.key, (wanted) => sameJson(wanted, feature.variants[was - 1])),
  ];
  const savedFields = new SavedFields({
    seed: [savedSeed],
    description: [feature.description],
    default: [String(feature.defaultSelection)],
  });
  const previewOf = async (draft: Config | undefined) => ({
    followers: draft && (await followersIn(workspace.config, draft, flag.key)),
    ...(await flagPreview(workspace, flag, draft)),
    isInEditor: true,
  });
  return {
    savedFields,
    initial: () => ({ description: feature.description, rows: saved, seed: savedSeed }),
    read(form) {
      const chosenDefault = form.text(`was-${form.text("default")}`);
      const keepsDefault = savedFields.isUntouched(form, "default", [chosenDefault]);
      return {
        description: savedFields.isUntouched(form, "description") ? feature.description : form.trimmed("description"),
        rows: readRows(form, saved, savedTexts, keepsDefault),
        seed: !form.has("seed") || savedFields.isUntouched(form, "seed") ? savedSeed : form.trimmed("seed"),
      };
    },
    edit({ description, rows, seed }) {
      const read = variantReader(feature.type);
      // A browser rewrites line ends, so a variant whose text is otherwise untouched keeps its saved value.
      const variantIn = ({ was, text }: VariantRow, row: number) =>
        savedTexts[was - 1] === withPlainLineEnds(text)
          ? assertDefined(feature.variants[was - 1])
          : read(text, `variant-${row}`);
      const kept = rows.flatMap((row, position) =>
        row.isRemoved ? [] : [{ ...row, value: variantIn(row, position) }],
      );
      const defaultSelection = kept.findIndex(({ isDefault }) => isDefault) + 1;
      const edit = editFeature(flag.key, {
        description,
        variants: kept,
        defaultSelection,
        variantNames: namesOf(rows),
        seed: seed || flag.key,
      });
      return (config) => {
        const edited = edit(config);
        if (defaultSelection > 0) return edited;
        throw new FormErrors([
          { field: "variants", message: "The default variant cannot be removed. Make another one the default first." },
        ]);
      };
    },
    place: (issue) =>
      issue.path.endsWith(".seed") ? { field: "seed", message: issue.message } : placeVariantsIssue(issue),
    preview: async (_, draft) => view("parts/flag-preview", { preview: await previewOf(draft) }),
    page: async ({ description, rows, seed }, draft) =>
      view("pages/flag-details", {
        flag: flagHeading(workspace, flag),
        preview: await previewOf(draft),
        description,
        seed,
        isSeedEdited: seed !== savedSeed,
        rows: rows.map((row, position) => ({
          ...row,
          savedName: saved[row.was - 1]?.name ?? "",
          swatch: swatchFor({ label: feature.type === "boolean" ? row.text : "", variantIndex: position + 1 }),
          isMultiline: feature.type === "any" || /[\r\n]/.test(row.text),
          uses: row.was > 0 && listWords(usesOfVariant(row.was), "and", 3),
        })),
        seenVariants: fingerprints(savedTexts),
        canAddVariant: rows.length < (feature.type === "boolean" ? 2 : CONFIG_LIMITS.variants),
      }),
    done: () => urls.flag(flag.key, flag.environmentKey),
  };
}
