import { isScalar } from "../../engine/records.js";
import { listWords, quote } from "../../engine/words.js";
import { FileError } from "../errors.js";
import type { Question } from "./column.js";
import type { Table } from "./table.js";

const LONGEST_KEY = 500;
const KEY_NAMES = ["key", "targetingkey", "id", "userid", "email"];

/** A header without its letter case and separators. */
export const bareName = (header: string) => header.toLowerCase().replace(/[\s_.-]/g, "");

export function findKeyColumn(headers: readonly string[]): number {
  const names = headers.map(bareName);
  return KEY_NAMES.map((name) => names.indexOf(name)).find((position) => position >= 0) ?? -1;
}

export function chooseKeyColumn(names: string[], chosen: string | undefined): number {
  if (chosen === undefined) return findKeyColumn(names);
  const position = names.includes(chosen) ? names.indexOf(chosen) : names.map(bareName).indexOf(bareName(chosen));
  if (position >= 0) return position;
  throw new FileError(`There is no column ${quote(chosen)}. Choose ${listWords(names.map(quote), "or", 12)}.`);
}

export function readKeys({ rows }: Table, position: number, column: string): string[] {
  const seen = new Map<string, string>();
  return rows.map(({ place, cells }) => {
    const cell = cells[position];
    const key = isScalar(cell) ? String(cell).toWellFormed() : "";
    const where = `${place} (column ${quote(column)})`;
    if (key.trim() === "") throw new FileError(`The key is missing in ${where}. Fill it in, or remove that user.`);
    if (key.length > LONGEST_KEY)
      throw new FileError(`The key in ${where} is over ${LONGEST_KEY} characters. Shorten it.`);
    if (/^\d[.,]\d+E\+\d\d$/.test(key)) {
      throw new FileError(
        `A spreadsheet has rounded the key in ${where} to ${key}. Format that column as text and export it again.`,
      );
    }
    if (seen.has(key)) {
      throw new FileError(
        `Duplicate key: ${quote(key)} is in ${seen.get(key)} and again in ${where}. Give each user their own key.`,
      );
    }
    seen.set(key, place);
    return key;
  });
}

export function keyQuestion(names: string[], answer: string | undefined): Question {
  const message =
    "No column is called key, targetingKey, id, user id or email, so it is not clear which identifies a user.";
  return { topic: "key", column: "", message, answer, options: names.map((name) => ({ value: name, label: name })) };
}
