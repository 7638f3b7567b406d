// Text that is not Unicode: tells Windows-1252, which accepts any bytes, from the other code pages.
import { createRequire } from "node:module";
import iconv from "iconv-lite";
import { someOf } from "./pieces.js";

const SAMPLE_BYTES = 1_000_000;
const SAMPLE_WORDS = 2000;
/** chardet's confidence runs to 100. Below this, or near the next guess, it is little better than chance. */
const LEAST_CONFIDENCE = 30;
const LEAD_OVER_NEXT = 1.5;
/** On a word or two, chardet can be confident and wrong. */
const LEAST_BYTES = 40;

/** Bytes as Latin-1. The second byte of a Japanese or Chinese character may be any from `@` up. */
const WORD = /[@-~\x80-\xff]{1,200}/g;
const HIGH_BYTE = /[\x80-\xff]/;

/** What Western text does not hold, once read as Windows-1252. */
const NOT_WESTERN = [
  // A byte with no meaning.
  /\uFFFD/,
  // A run of accented letters, or a word of nothing else.
  /(?!(.)\1\1\1)[¡-ÿ]{4}/,
  /^(?!(.)\1+$)[^A-Za-z]*[À-ÿ][^A-Za-z]*$(?<=[¡-ª¬-º¼-ÿ]{2})/,
  /^(?=(?:.*?\p{L}){2})[^A-Za-z]{4,}$/u,
  // A loose accent, or a symbol where a letter belongs.
  /[ƒˆ˜¤¦¨¬¯¸][^ -~]|[^ -~][ƒˆ˜¤¦¨¬¯¸]|^[ƒˆ˜¤¦¨¬¯¸][@-~]./,
  /[\p{L}][£¥³¹±¶¼¾¿©§][\p{L}_]|^[£¥¯]\p{Ll}{2}/u,
  // Big5 starts most characters with what looks like a symbol.
  /^(?=.*[¤-ª¬-³µ-¹¼-¿])(?:[¡¤-Æ][@-~¡-þ]){2,}$/,
];
/** Two or more characters of Shift-JIS, which look like curly quotes among letters: “c’†. */
const SHIFT_JIS_WORD = /^(?![\x91\x93][A-Za-z]\x92[a-z]|[\x8a\x8e\x9a\x9e][a-z])(?:[\x81-\x9f][@-\xfc]){2,}$/;

interface CodePage {
  name: string;
  /** Whether a word's bytes would be everyday text in it. */
  fits(word: string): boolean;
}

const decode = (word: string, encoding: string) => iconv.decode(Buffer.from(word, "latin1"), encoding);

const twoByte = (name: string, character: RegExp): CodePage => {
  const pattern = new RegExp(`^(?:[@-~]|${character.source})+$`);
  return { name, fits: (word) => pattern.test(word) };
};

const oneByte = (name: string, script: string): CodePage => {
  const letters = new RegExp(`^\\p{Script=${script}}+$`, "u");
  const isWord = (part: string) => letters.test(part) && !/\p{Ll}\p{Lu}|\p{Lu}{2}\p{Ll}/u.test(part);
  // A word in a Latin alphabet has some plain letters.
  const isLikely = (part: string) => isWord(part) && (script !== "Latin" || /[a-z]/i.test(part));
  const partsOf = (word: string) => decode(word, name).split(/[@[-`{-~«»„“”–—№\u00a0]/);
  return { name, fits: (word) => partsOf(word).filter(Boolean).every(isLikely) };
};

/** Under chardet's names. Each two-byte range is the standard's punctuation and its commonly used characters. */
const CODE_PAGES = [
  twoByte("Shift_JIS", /[\x81-\x83\x88-\x98][@-\xfc]/),
  twoByte("GB18030", /[\xa1-\xa3\xa8\xb0-\xd7][\xa1-\xfe]/),
  twoByte("Big5", /[\xa1\xa4-\xc6][@-~\xa1-\xfe]/),
  twoByte("EUC-KR", /[\xa1\xa3\xb0-\xc8][\xa1-\xfe]/),
  twoByte("EUC-JP", /[\xa1\xa3-\xa5\xb0-\xcf][\xa1-\xfe]/),
  oneByte("windows-1251", "Cyrillic"),
  oneByte("KOI8-R", "Cyrillic"),
  oneByte("IBM866", "Cyrillic"),
  oneByte("windows-1253", "Greek"),
  oneByte("windows-1255", "Hebrew"),
  oneByte("windows-1256", "Arabic"),
  oneByte("windows-874", "Thai"),
  oneByte("windows-1250", "Latin"),
  oneByte("ISO-8859-2", "Latin"),
];

/** chardet names the ISO code page when no byte sets it apart from the Windows one. */
const WINDOWS_TWINS: Record<string, string> = { "ISO-8859-7": "windows-1253", "ISO-8859-8": "windows-1255" };
const USUAL_NAMES: Record<string, string> = { Shift_JIS: "Shift-JIS", GB18030: "GBK" };

function isWestern(word: string): boolean {
  const text = decode(word, "windows-1252");
  return !SHIFT_JIS_WORD.test(word) && !NOT_WESTERN.some((sign) => sign.test(text));
}

/** Turkish ı and ş look like Icelandic ý and þ, but Icelandic also has acute accents. */
function isTurkish(words: string[]): boolean {
  const marked = new Set(words.filter((word) => /[ýþ]/i.test(word)));
  return marked.size >= 3 && words.filter((word) => /[áéíóúæ]/i.test(word)).length < marked.size / 10;
}

/** Only the words are given, since ids and English headers would outweigh them. */
function confidences(words: string[]): Map<string, number> {
  // Loaded here, since few files need it.
  const chardet: typeof import("chardet") = createRequire(import.meta.url)("chardet");
  const guesses = chardet.analyse(Buffer.from(words.join(" "), "latin1")).reverse();
  return new Map(guesses.map(({ name, confidence }) => [WINDOWS_TWINS[name] ?? name, confidence]));
}

function linesWithHighBytes(pieces: Iterable<Buffer>): string {
  let sample = "";
  for (const bytes of pieces) {
    for (const line of bytes.toString("latin1").split("\n")) if (HIGH_BYTE.test(line)) sample += `${line}\n`;
    if (sample.length > SAMPLE_BYTES) break;
  }
  return sample.slice(0, SAMPLE_BYTES);
}

/** The code pages that these bytes may be in, the likeliest first: one if that is clear, and none if none fits. */
export function guessCodePages(pieces: () => Iterable<Buffer>): string[] {
  const hasGaps = (name: string) => someOf(pieces(), (bytes) => iconv.decode(bytes, name).includes("\uFFFD"));
  const found = linesWithHighBytes(pieces()).match(WORD) ?? [];
  const words = found.filter((word) => HIGH_BYTE.test(word)).slice(0, SAMPLE_WORDS);
  const foreign = words.filter((word) => !isWestern(word));
  const hasLongRun = foreign.some((word) => /[\xa1-\xff]{4}/.test(word));
  if (!hasLongRun && foreign.length <= words.length / 4) return [isTurkish(words) ? "Windows-1254" : "Windows-1252"];

  const shares = CODE_PAGES.map(({ name, fits }) => ({ name, share: words.filter(fits).length / words.length }));
  const bestShare = Math.max(...shares.map(({ share }) => share));
  if (bestShare < 0.6) return hasLongRun || hasGaps("windows-1252") ? [] : ["Windows-1252"];
  const confidence = words.join("").length < LEAST_BYTES ? undefined : confidences(words);
  const fitting = shares
    .filter(({ name, share }) => share >= bestShare * 0.85 && !hasGaps(name))
    .map(({ name }) => ({ name, score: confidence?.get(name) ?? 0 }))
    .sort((a, b) => b.score - a.score);
  // Code pages that give the same text are one guess.
  const texts = fitting.map(({ name }) => decode(words.join(" "), name));
  const distinct = fitting.filter((_, position) => texts.indexOf(texts[position] ?? "") === position);
  const [first, next] = distinct;
  // Nearly any bytes are Thai letters, so a short text that fits nothing else proves little.
  if (!confidence && first?.name === "windows-874") return [];
  const isClear = first && next && first.score >= Math.max(LEAST_CONFIDENCE, next.score * LEAD_OVER_NEXT);
  // chardet tells the two Central European code pages apart only by bytes that many texts lack.
  const isCentral = first?.name === "ISO-8859-2" && distinct.some(({ name }) => name === "windows-1250");
  const names = (isClear && !isCentral ? [first] : distinct).map(({ name }) => name);
  return names.map((name) => USUAL_NAMES[name] ?? name.replace("windows", "Windows"));
}
