import { isRecord, mapRecord } from "../../../support/records.js";

const OWN_PAGE = /^\/(features|segments)\/([^/?]+).*$/s;

export const anchorOf = (kind: "features" | "segments", key: string) => `${kind}-${key}`;

function relink(value: unknown, isLink: boolean): unknown {
  if (typeof value === "string") return isLink ? value.replace(OWN_PAGE, "#$1-$2") : value;
  if (Array.isArray(value)) return value.map((item) => relink(item, isLink));
  return isRecord(value) ? mapRecord(value, (item, name) => relink(item, /hrefs?$/i.test(name))) : value;
}

/** Models link to the reader's own flags and segments. Those of a shared flag are on its page, at `anchorOf`. */
export const withOnPageLinks = <Model>(model: Model) => relink(model, false) as Model;
