import { own } from "../../support/records.js";

/** As spreadsheets write them in English, German, French and Spanish. */
const WORDS = {
  true: true,
  false: false,
  wahr: true,
  falsch: false,
  vrai: true,
  faux: false,
  verdadero: true,
  falso: false,
};

/** These could as well be text or numbers: `no` is also Norway. */
const SHORTHAND = {
  t: true,
  f: false,
  yes: true,
  no: false,
  y: true,
  n: false,
  on: true,
  off: false,
  1: true,
  0: false,
  "1.0": true,
  "0.0": false,
};

export const readBooleanWord = (cell: string) => own(WORDS, cell.toLowerCase());
export const readAnyBoolean = (cell: string) => readBooleanWord(cell) ?? own(SHORTHAND, cell.toLowerCase());
