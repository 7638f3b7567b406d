import type { Finding } from "../../analysis/findings/findings.js";

/** `where` names the environment, on a page that shows several. */
export function findingModel({ kind, isUnreleased, message }: Finding, where = "") {
  const shownKind = isUnreleased ? "not-released" : kind;
  return { kind: shownKind, label: shownKind.replaceAll("-", " "), message, where };
}
