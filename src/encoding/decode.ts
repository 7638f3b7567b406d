// Bytes to text. The encoding comes from a byte-order mark, the zeros of UTF-16, valid UTF-8, or else a guess at the code
// page. Each step takes the file in pieces, so a large file and a small one are decoded alike.
import { isUtf8 } from "node:buffer";
import iconv from "iconv-lite";
import { listWords } from "../support/words.js";
import { guessCodePages } from "./code-pages.js";
import { EncodingError } from "./errors.js";
import { withPlainLineEnds } from "./line-ends.js";
import { headOf, type Pieces, someOf, wholeByteLines, wholeLines } from "./pieces.js";

const MARKS = [
  ["fffe0000", "UTF-32LE"],
  ["0000feff", "UTF-32BE"],
  ["fffe", "UTF-16LE"],
  ["feff", "UTF-16BE"],
] as const;

const WORKBOOK_MARKS = ["504b0304", "d0cf11e0"];
const SAMPLE_CHARACTERS = 1_000_000;
const PDF_MARK = "25504446";

const notText = () => new EncodingError("This is not a text file.", "Save or export it as plain text: CSV or JSON.");

/** UTF-16 without a mark shows itself by the zero half of each ASCII character. */
function unmarkedUtf16(bytes: Buffer): string | undefined {
  const sample = bytes.subarray(0, 512);
  const zerosAt = (parity: number) => sample.filter((byte, position) => byte === 0 && position % 2 === parity).length;
  const [even, odd] = [zerosAt(0), zerosAt(1)];
  if (Math.max(even, odd) <= sample.length / 8 || Math.min(even, odd) > sample.length / 32) return undefined;
  return odd > even ? "UTF-16LE" : "UTF-16BE";
}

function* asUtf8(pieces: Iterable<Buffer>): Generator<string> {
  for (const bytes of pieces) yield bytes.toString("utf8");
}

function firstBrokenLine(pieces: Iterable<Buffer>): number {
  let line = 1;
  for (const text of asUtf8(pieces)) {
    const broken = text.indexOf("\uFFFD");
    line += (broken < 0 ? text : text.slice(0, broken)).split("\n").length - 1;
    if (broken >= 0) break;
  }
  return line;
}

/** Refuses what would be garbled: damaged UTF-8, and text whose code page is not clear. */
function codePageOf(pieces: Pieces<Buffer>, start: string): string {
  const sample = headOf(asUtf8(pieces()), SAMPLE_CHARACTERS).slice(0, SAMPLE_CHARACTERS);
  const broken = sample.match(/\uFFFD/g)?.length ?? 0;
  const sound = sample.match(/[\u0080-\uFFFC]/g)?.length ?? 0;
  const isDamaged = start.startsWith("efbbbf") || (sound > 0 && sound >= broken);
  const [likeliest, ...others] = isDamaged ? [] : guessCodePages(pieces);
  if (likeliest && others.length === 0) return likeliest;
  const line = firstBrokenLine(pieces());
  const cause = likeliest
    ? `could be ${listWords([likeliest, ...others], "or")}`
    : "is damaged or in a code page that cannot be told";
  throw new EncodingError(`Line ${line} is not UTF-8, and the file ${cause}.`, "Save it again as UTF-8.");
}

/** `head` is the file's first 512 bytes, or more. */
function encodingOf(head: Buffer, pieces: Pieces<Buffer>): string {
  const start = head.toString("hex", 0, 4);
  if (isWorkbook(head)) {
    throw new EncodingError(
      "This is a workbook or an archive, not text.",
      "In your spreadsheet, choose Save As, then CSV.",
    );
  }
  if (start === PDF_MARK) throw notText();
  const wide = MARKS.find(([mark]) => start.startsWith(mark))?.[1] ?? unmarkedUtf16(head);
  if (wide) return wide;
  if (someOf(pieces(), (bytes) => bytes.includes(0))) throw notText();
  return someOf(pieces(), (bytes) => !isUtf8(bytes)) ? codePageOf(pieces, start) : "UTF-8";
}

/** Node's own decoder reads Windows-1252 as Latin-1 in some releases, which loses € and curly quotes. */
function* decoded(chunks: Iterable<Buffer>, encoding: string): Generator<string> {
  const decoder = iconv.getDecoder(encoding);
  for (const chunk of chunks) yield decoder.write(chunk);
  yield decoder.end() ?? "";
}

function* plainText(texts: Iterable<string>): Generator<string> {
  let isAtStart = true;
  let held = "";
  for (const next of texts) {
    // Some Windows tools add a second mark, and some end a file with Ctrl-Z.
    const text: string = held + (isAtStart ? next.replace(/^\uFEFF+/, "") : next);
    isAtStart &&= text === "";
    // What these last characters mean depends on what follows.
    const end = text.endsWith("\x1a") ? -1 : text.endsWith("\r\r") ? -2 : text.endsWith("\r") ? -1 : text.length;
    held = text.slice(end);
    yield withPlainLineEnds(text.slice(0, end));
  }
  if (held !== "\x1a") yield withPlainLineEnds(held);
}

function* onlyText(pieces: Iterable<string>): Generator<string> {
  for (const text of pieces) {
    if (text.includes("\0")) throw notText();
    if (text.includes("\x1b$B")) throw new EncodingError("This text is in ISO-2022-JP.", "Save it again as UTF-8.");
    yield text;
  }
}

/** Settles the encoding on all of the bytes, and gives the text as `decodeText` would, in pieces. */
export function decodePieces(head: Buffer, chunks: Pieces<Buffer>): { pieces: Pieces<string>; encoding: string } {
  const encoding = encodingOf(head, () => wholeByteLines(chunks()));
  return { encoding, pieces: () => onlyText(wholeLines(plainText(decoded(chunks(), encoding)))) };
}

/** Whether this starts as a workbook or another archive does. A small one can unpack to a great deal. */
export function isWorkbook(bytes: Uint8Array): boolean {
  return WORKBOOK_MARKS.includes(Buffer.from(bytes.subarray(0, 4)).toString("hex"));
}

/** The text has `\n` line ends and no byte-order mark. */
export function decodeText(content: Uint8Array): { text: string; encoding: string } {
  const bytes = Buffer.from(content.buffer, content.byteOffset, content.byteLength);
  const encoding = encodingOf(bytes, () => [bytes]);
  const lines = [...onlyText(plainText(decoded([bytes], encoding)))].join("");
  // Text copied from a chat or a README may bring its code fence. The first line stays, empty, to keep the numbering.
  const isFenced = lines.startsWith("```") && lines.trimEnd().endsWith("\n```");
  return { text: isFenced ? lines.slice(lines.indexOf("\n"), lines.lastIndexOf("```")) : lines, encoding };
}
