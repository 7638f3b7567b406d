import { stringify } from "csv-stringify/sync";
import type { Variant } from "../engine/types.js";

/** Tells Excel that the file is UTF-8. */
export const CSV_START = "\uFEFF";

/** A leading apostrophe keeps text as text. So does one after a delimiter that another locale would split on. */
function asText(text: string): string {
  return text.replace(/^(?=[\t\r])|(?<=^|[;\t\r\n])(?= {0,20}"?[=+\-@＝＋－＠])/g, "'");
}

export function csvRows(rows: readonly (readonly Variant[])[]): string {
  const cell = (value: Variant) => {
    if (typeof value === "number") return value;
    return asText(typeof value === "string" ? value : JSON.stringify(value));
  };
  return stringify(
    rows.map((row) => row.map(cell)),
    { record_delimiter: "windows", quoted_match: /[;\t\r\n]/ },
  );
}
