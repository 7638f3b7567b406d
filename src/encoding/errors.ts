/** A file that cannot be read. The message names the place and the remedy. */
export class FileError extends Error {
  override readonly name = "FileError";
}
