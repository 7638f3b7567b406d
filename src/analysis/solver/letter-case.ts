// Letter case, one character at a time, as `foldText` ignores it.
import { foldCase } from "../../engine/values.js";
import { getOrAdd } from "../../support/records.js";

/** No character past this has another case. */
const LAST_CASED = 0x1e943;

export const foldedCharacters = (character: string) => [...foldCase(character)];

let table: { cased: string[]; byFolded: Map<string, string[]> } | undefined;

function caseTable() {
  if (table) return table;
  table = { cased: [], byFolded: new Map() };
  for (let code = 0; code <= LAST_CASED; code++) {
    const character = String.fromCodePoint(code);
    const folded = foldCase(character);
    if (folded !== character || character.toUpperCase() !== character) table.cased.push(character);
    if (folded !== character && character.normalize() === character)
      getOrAdd(table.byFolded, folded, () => []).push(character);
  }
  return table;
}

/** Every character that has another case. */
export const casedCharacters = () => caseTable().cased;

/** Every text in NFC that folds to this one, or undefined where there are more than `most`. */
export function spellingsOf(folded: string, most: number): string[] | undefined {
  // İ alone folds to two characters, of which this dot is the second.
  if (folded.includes("\u0307")) return undefined;
  let spellings = [""];
  for (const character of folded) {
    const forms = [character, ...(caseTable().byFolded.get(character) ?? [])];
    if (spellings.length * forms.length > most) return undefined;
    spellings = spellings.flatMap((start) => forms.map((form) => start + form));
  }
  return spellings;
}
