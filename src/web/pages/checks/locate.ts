import type { Config } from "../../../engine/types.js";
import { findAgain, fingerprint } from "../../forms/fingerprint.js";

/** The check that a link or form was made for, wherever it is now. Index 0 if it has changed or gone. */
export function locateCheck({ checks = [] }: Config, position: string, seen: string) {
  const index = findAgain(checks.map(fingerprint), Number(position), seen);
  const check = checks[index - 1];
  return check ? { check, index, seen: fingerprint(check) } : { check, index: 0, seen: "" };
}
