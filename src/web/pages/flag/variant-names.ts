// The names in the variants editor.
import * as fields from "../../../format/schema/fields.js";
import { quote } from "../../../support/words.js";
import { type Form, FormErrors } from "../../forms/form.js";

/** A text field drops line breaks. */
const asShown = (text: string) => text.replace(/[\r\n]/g, "");

export const isNameUntouched = (form: Form, row: number) =>
  asShown(form.text(`name-${row}`)) === asShown(form.text(`seen-name-${row}`));

/** A name that the reader left alone is the saved one, which may be newer than the form. */
export function readName(form: Form, row: number, saved: string | undefined): string {
  return isNameUntouched(form, row) && saved !== undefined ? saved : form.trimmed(`name-${row}`);
}

/** The names of the rows that stay: all or none. */
export function namesOf(rows: { name: string; isRemoved: boolean }[]): string[] | undefined {
  const kept = [...rows.entries()].filter(([, { isRemoved }]) => !isRemoved);
  const names = kept.map(([, { name }]) => name);
  if (names.every((name) => name === "")) return undefined;
  const problemWith = (name: string, position: number) => {
    if (name === "") return "Name this variant too, or leave every name empty.";
    if (names.indexOf(name) < position) return `Another variant is named ${quote(name)}. Choose another name.`;
    return fields.variantName.safeParse(name).error?.issues[0]?.message;
  };
  const errors = kept.flatMap(([row, { name }], position) => {
    const message = problemWith(name, position);
    return message ? [{ field: `name-${row}`, message }] : [];
  });
  if (errors.length > 0) throw new FormErrors(errors);
  return names;
}
