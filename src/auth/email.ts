import { createHash } from "node:crypto";

// Leaves out whatever has a meaning in a mail header, so that an address is always exactly one recipient.
const PART = String.raw`[^\s\p{C}@<>()[\]\\,;:"]`;
const ADDRESS = new RegExp(`^${PART}+@(?!\\.)(?!.*\\.\\.)${PART}+(?<!\\.)$`, "u");
const LONGEST_ADDRESS = 254;

/** The one spelling of an address, or undefined if it is not one. */
export function readEmail(typed: string): string | undefined {
  const email = typed.trim().toLowerCase().normalize("NFC");
  return email.length <= LONGEST_ADDRESS && ADDRESS.test(email) ? email : undefined;
}

/** Hexadecimal, so it is a safe folder name on any file system. */
export function readerIdOf(email: string): string {
  return createHash("sha256").update(email).digest("hex").slice(0, 32);
}
