import { CONFIG_LIMITS } from "../../../engine/limits.js";
import type { Feature } from "../../../engine/types.js";
import { listWords } from "../../../engine/words.js";
import { editFeature, usesOf } from "../../../workspace/edits/features.js";
import type { Editor } from "../../forms/editor.js";
import { fingerprints, positionsNow } from "../../forms/fingerprint.js";
import { type Form, FormErrors } from "../../forms/form.js";
import { variantReader, variantToText } from "../../forms/variant-text.js";
import { chooseEnvironment, requireFlag } from "../../lookup.js";
import { flagPreview } from "../../models/preview.js";
import { swatchFor } from "../../models/swatch.js";
import { urls } from "../../urls.js";
import type { Visit } from "../../visit.js";
import { flagHeading } from "../targeting/model.js";

interface VariantRow {
  /** Its saved position, or 0 for a new variant. */
  was: number;
  text: string;
  isDefault: boolean;
  isRemoved: boolean;
}

interface DetailsValues {
  description: string;
  rows: VariantRow[];
}

function savedRows({ variants, type, defaultSelection }: Feature): VariantRow[] {
  return variants.map((variant, position) => ({
    was: position + 1,
    text: variantToText(variant, type),
    isDefault: position + 1 === defaultSelection,
    isRemoved: false,
  }));
}

function readRows(form: Form, feature: Feature): VariantRow[] {
  const positionNow = positionsNow(form, "seen-variants", feature.variants);
  const typed = form.rows("variant", (row) => ({
    was: positionNow(Number(form.text(`was-${row}`))),
    text: form.text(`variant-${row}`),
    isDefault: form.text("default") === String(row),
    isRemoved: form.has(`remove-${row}`),
  }));
  // Two rows cannot both be one saved variant, and one added in another tab must not be dropped unseen.
  const rows = typed.map((row, position) =>
    typed.findIndex(({ was }) => was === row.was) < position ? { ...row, was: 0 } : row,
  );
  const unseen = savedRows(feature).filter((saved) => !rows.some(({ was }) => was === saved.was));
  const added = form.text("intent") === "add" ? [{ was: 0, text: "", isDefault: false, isRemoved: false }] : [];
  return [...rows, ...unseen.map((row) => ({ ...row, isDefault: false })), ...added];
}

/** A browser rewrites line ends, so a variant whose text is otherwise untouched keeps its saved value. */
function untouchedVariant({ was, text }: VariantRow, { variants, type }: Feature) {
  const saved = variants[was - 1];
  const isUntouched = saved !== undefined && variantToText(saved, type).replace(/\r\n?/g, "\n") === text;
  return isUntouched ? saved : undefined;
}

export function detailsEditor(visit: Visit): Editor<DetailsValues> {
  const { workspace } = visit;
  const flag = requireFlag(visit, chooseEnvironment(workspace.config, visit.query("env")));
  const { feature } = flag;
  return {
    template: "pages/flag-details",
    previewTemplate: "parts/flag-preview",
    initial: () => ({ description: feature.description, rows: savedRows(feature) }),
    read: (form) => ({ description: form.trimmed("description"), rows: readRows(form, feature) }),
    edit({ description, rows }) {
      const read = variantReader(feature.type);
      const kept = rows.flatMap((row, position) =>
        row.isRemoved
          ? []
          : [{ ...row, value: untouchedVariant(row, feature) ?? read(row.text, `variant-${position}`) }],
      );
      const defaultSelection = kept.findIndex(({ isDefault }) => isDefault) + 1;
      const edit = editFeature(flag.key, { description, variants: kept, defaultSelection });
      return (config) => {
        const edited = edit(config);
        if (defaultSelection > 0) return edited;
        throw new FormErrors([
          { field: "variants", message: "The default variant cannot be removed. Make another one the default first." },
        ]);
      };
    },
    place: ({ path, message }) => ({ field: /\.variants(\[\d+\])?$/.test(path) ? "variants" : undefined, message }),
    model: async ({ description, rows }, draft) => ({
      flag: flagHeading(workspace, flag),
      preview: { ...(await flagPreview(workspace, flag, draft)), isInEditor: true },
      description,
      rows: rows.map((row, position) => ({
        ...row,
        swatch: swatchFor({ label: feature.type === "boolean" ? row.text : "", variantIndex: position + 1 }),
        uses: row.was > 0 && listWords(usesOf(workspace.config, feature, row.was), "and", 3),
      })),
      seenVariants: fingerprints(feature.variants),
      canAddVariant: rows.length < (feature.type === "boolean" ? 2 : CONFIG_LIMITS.variants),
    }),
    done: () => urls.flag(flag.key, flag.environmentKey),
  };
}
