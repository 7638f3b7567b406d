/** A file that cannot be read. The message names the place and the remedy. */
export class FileError extends Error {
  override readonly name = "FileError";
}

/** Bytes that cannot be read as text. A caller that wants another kind of file can give `problem` its own remedy. */
export class EncodingError extends FileError {
  constructor(
    readonly problem: string,
    remedy: string,
  ) {
    super(`${problem} ${remedy}`);
  }
}
