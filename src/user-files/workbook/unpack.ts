// Unpacks the XML of a zip file, counting what really comes out, since the sizes that it declares may be false.
import { Unzip, UnzipInflate } from "fflate";
import { FileError } from "../../encoding/errors.js";
import { MB } from "../../format/limits.js";

const MOST_UNPACKED_BYTES = 64 * MB;
const MOST_PARTS = 2000;
/** Deflate grows at most about a thousandfold, so one step overshoots the limit by little. */
const STEP_BYTES = 4096;

const tooLarge = () =>
  new FileError(
    `This workbook unpacks to more than the limit of ${MOST_UNPACKED_BYTES / MB} MB. Save the sheet of users as CSV.`,
  );

/** Every part by name. Those that are not XML, such as pictures, are left empty. */
export function unpackXml(bytes: Uint8Array): Map<string, Buffer> {
  const parts = new Map<string, Buffer>();
  let size = 0;
  let count = 0;
  const archive = new Unzip((part) => {
    if (++count > MOST_PARTS) throw new FileError("This archive holds too many files. Give one .xlsx or CSV file.");
    parts.set(part.name, Buffer.alloc(0));
    if (!/\.(xml|rels)$/.test(part.name)) return;
    const chunks: Uint8Array[] = [];
    part.ondata = (error, chunk, isLast) => {
      if (error) throw error;
      size += chunk.length;
      if (size > MOST_UNPACKED_BYTES) throw tooLarge();
      chunks.push(chunk);
      if (isLast) parts.set(part.name, Buffer.concat(chunks.splice(0)));
    };
    part.start();
  });
  archive.register(UnzipInflate);
  for (let start = 0; start < bytes.length; start += STEP_BYTES) {
    archive.push(bytes.subarray(start, start + STEP_BYTES), start + STEP_BYTES >= bytes.length);
  }
  return parts;
}
