import iconv from "iconv-lite";
import { listWords } from "../support/words.js";
import { guessCodePages } from "./code-pages.js";
import { FileError } from "./errors.js";
import { withPlainLineEnds } from "./line-ends.js";

export interface DecodedText {
  /** With `\n` line ends and no byte-order mark. */
  text: string;
  encoding: string;
}

const MARKS = [
  ["fffe0000", "UTF-32LE"],
  ["0000feff", "UTF-32BE"],
  ["fffe", "UTF-16LE"],
  ["feff", "UTF-16BE"],
] as const;

const WORKBOOK_MARKS = ["504b0304", "d0cf11e0"];
const SAMPLE_CHARACTERS = 1_000_000;
const PDF_MARK = "25504446";

const notText = () => new FileError("This is not a text file. Save or export it as plain text: CSV or JSON.");

/** UTF-16 without a mark shows itself by the zero half of each ASCII character. */
function unmarkedUtf16(bytes: Buffer): string | undefined {
  const sample = bytes.subarray(0, 512);
  const zerosAt = (parity: number) => sample.filter((byte, position) => byte === 0 && position % 2 === parity).length;
  const [even, odd] = [zerosAt(0), zerosAt(1)];
  if (Math.max(even, odd) <= sample.length / 8 || Math.min(even, odd) > sample.length / 32) return undefined;
  return odd > even ? "UTF-16LE" : "UTF-16BE";
}

/** Refuses what would be garbled: damaged UTF-8, and text whose code page is not clear. */
function codePageOf(bytes: Buffer, start: string): string {
  const lenient = bytes.toString("utf8");
  const sample = lenient.slice(0, SAMPLE_CHARACTERS);
  const broken = sample.match(/\uFFFD/g)?.length ?? 0;
  const sound = sample.match(/[\u0080-\uFFFC]/g)?.length ?? 0;
  const isDamaged = start.startsWith("efbbbf") || (sound > 0 && sound >= broken);
  const [likeliest, ...others] = isDamaged ? [] : guessCodePages(bytes);
  if (likeliest && others.length === 0) return likeliest;
  const line = lenient.slice(0, lenient.indexOf("\uFFFD")).split("\n").length;
  const cause = likeliest
    ? `could be ${listWords([likeliest, ...others], "or")}`
    : "is damaged or in a code page that cannot be told";
  throw new FileError(`Line ${line} is not UTF-8, and the file ${cause}. Save it again as UTF-8.`);
}

function decodeBytes(bytes: Buffer, start: string): DecodedText {
  const wide = MARKS.find(([mark]) => start.startsWith(mark))?.[1] ?? unmarkedUtf16(bytes);
  if (wide) return { text: iconv.decode(bytes, wide), encoding: wide };
  if (bytes.includes(0)) throw notText();
  try {
    return { text: new TextDecoder("utf-8", { fatal: true }).decode(bytes), encoding: "UTF-8" };
  } catch {
    const encoding = codePageOf(bytes, start);
    // Node's own decoder reads Windows-1252 as Latin-1 in some releases, which loses € and curly quotes.
    return { text: iconv.decode(bytes, encoding), encoding };
  }
}

/** Whether this starts as a workbook or another archive does. A small one can unpack to a great deal. */
export function isWorkbook(bytes: Uint8Array): boolean {
  return WORKBOOK_MARKS.includes(Buffer.from(bytes.subarray(0, 4)).toString("hex"));
}

export function decodeText(content: Uint8Array): DecodedText {
  const bytes = Buffer.from(content.buffer, content.byteOffset, content.byteLength);
  const start = bytes.toString("hex", 0, 4);
  if (isWorkbook(bytes)) {
    throw new FileError("This is a workbook or an archive, not text. In your spreadsheet, choose Save As, then CSV.");
  }
  if (start === PDF_MARK) throw notText();
  const { text, encoding } = decodeBytes(bytes, start);
  if (text.includes("\0")) throw notText();
  if (text.includes("\x1b$B")) throw new FileError("This text is in ISO-2022-JP. Save it again as UTF-8.");
  // Some Windows tools end a file with Ctrl-Z, and some add a second mark.
  const body = text.endsWith("\x1a") ? text.slice(0, -1) : text;
  const lines = withPlainLineEnds(body.replace(/^\uFEFF+/, ""));
  // Text copied from a chat or a README may bring its code fence. The first line stays, empty, to keep the numbering.
  const isFenced = lines.startsWith("```") && lines.trimEnd().endsWith("\n```");
  return { text: isFenced ? lines.slice(lines.indexOf("\n"), lines.lastIndexOf("```")) : lines, encoding };
}
