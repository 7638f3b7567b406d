import { shorten } from "../support/words.js";
import type { Saved } from "../workspace/workspaces.js";
import { clearCookie, readCookie, setCookie } from "./cookies.js";
import type { Exchange } from "./exchange.js";
import { keepingPicture } from "./picture-view.js";
import { keepingTime } from "./time-view.js";

/** A message for the next page. With a `version`, it offers to undo that version. */
export interface Flash {
  message: string;
  moved?: string;
  /** What the save did to checks. */
  broke?: string;
  version?: number;
  /** The id of what was saved, from the redirect's anchor, for a page that shows the message beside it. */
  anchor?: string | undefined;
}

export function redirectWith(
  { services, request, response }: Exchange,
  location: string,
  { message, moved = "", broke = "", version }: Flash,
): void {
  // A cookie holds 4 KB.
  const flash = {
    message: shorten(message, 450),
    moved: shorten(moved, 200),
    broke: shorten(broke, 200),
    version,
    anchor: location.split("#")[1],
  };
  setCookie(services, response, "flash", Buffer.from(JSON.stringify(flash)).toString("base64url"), 60_000);
  const next = keepingTime(request, keepingPicture(request, location));
  // A script's fetch would follow a redirect unseen and use up the message, so it is told where to go instead.
  if (request.get("x-sent-by") === "script") response.location(next).status(204).end();
  else response.redirect(303, next);
}

export function flashFor(
  { entry }: Saved,
  whenUnchanged = "Nothing was different, so there was nothing to save.",
): Flash {
  if (!entry) return { message: whenUnchanged };
  return {
    message: `${entry.sentence}.`,
    moved: `${entry.moved}.`,
    broke: entry.broke ? `${entry.broke}.` : "",
    version: entry.version,
  };
}

export function takeFlash({ services, request, response }: Exchange): Flash | undefined {
  const value = readCookie(services, request, "flash");
  if (!value) return undefined;
  clearCookie(services, response, "flash");
  // JSON leaves out what is undefined, and the templates ask for it.
  return {
    broke: "",
    version: undefined,
    anchor: undefined,
    ...JSON.parse(Buffer.from(value, "base64url").toString()),
  };
}
