/** Exit status 2. */
export class UsageError extends Error {
  override readonly name = "UsageError";
}

/** Exit status 1: a file, a setting or a value is wrong. */
export class InputError extends Error {
  override readonly name = "InputError";
}
