// What the reader asks to compare, from a link or from the form.
import { createHash } from "node:crypto";
import { readInstant } from "../../../engine/values.js";
import { ConfigError } from "../../../format/errors.js";
import type { Side } from "../../../importing/compare-job.js";
import { decodeConfigFile } from "../../../importing/config-file.js";
import { withPlainLineEnds } from "../../../importing/line-ends.js";
import { timeText } from "../../../support/timed-pages.js";
import { meaningsOf } from "../../forms/local-time.js";
import { withQuery } from "../../urls.js";
import type { Visit } from "../../visit.js";

export interface SideChoice {
  /** "current", "file", or a version's number. */
  source: string;
  environment: string;
  /** What was pasted or uploaded. It stays in the form while another source is chosen. */
  text: string;
  fileProblem?: string;
}

export interface Choices extends Record<Side, SideChoice> {
  users: "examples" | "mine";
  flag: string;
  at: { text: string; instant: number | undefined };
}

export const SIDE_LABELS = { before: "Before", after: "After" };

/** Goes in the form, to tell text that has just been pasted from text that was kept. */
export const digestOf = (text: string) => createHash("sha256").update(text).digest("base64url");

function withText({ request, form }: Visit, side: Side, chosen: SideChoice): SideChoice {
  const text = form.text(`${side}-text`);
  const files = Array.isArray(request.files) ? request.files : [];
  const upload = files.find(({ fieldname, originalname }) => fieldname === `${side}-file` && originalname);
  if (!upload) {
    const isJustPasted = text.trim() !== "" && digestOf(text) !== form.text(`seen-${side}`);
    return { ...chosen, text, ...(isJustPasted && { source: "file" }) };
  }
  try {
    return { ...chosen, source: "file", text: withPlainLineEnds(decodeConfigFile(upload.buffer)) };
  } catch (error) {
    if (!(error instanceof ConfigError)) throw error;
    return { ...chosen, source: "file", text, fileProblem: error.message };
  }
}

export function readChoices(visit: Visit): Choices {
  const { request, form, workspace } = visit;
  const field = (name: string) => (request.method === "POST" ? form.text(name) : visit.query(name)).trim();
  const sideChoice = (side: Side) =>
    withText(visit, side, { source: field(side) || "current", environment: field(`${side}-env`), text: "" });
  const at = field("at");
  return {
    before: sideChoice("before"),
    after: sideChoice("after"),
    // Example users of the saved config would miss what only the other side has.
    users: field("users") === "mine" && !workspace.population.examples ? "mine" : "examples",
    // A flag's own button in a result comes before the field.
    flag: field("only") || field("flag"),
    // A query's "+" arrives as a space.
    at: {
      text: at,
      instant: meaningsOf(at, workspace.zone).instants[0] ?? readInstant(at.replace(/(?<=:\d\d) /, "+")),
    },
  };
}

/** The address of a comparison that needs no file. */
export function linkTo({ before, after, users, flag, at }: Choices): string {
  return withQuery("/compare", {
    before: before.source,
    "before-env": before.environment,
    after: after.source,
    "after-env": after.environment,
    users: users === "mine" && users,
    flag,
    at: at.instant === undefined ? at.text : timeText(at.instant),
  });
}

/** A side that names no environment takes the other's. */
export const environmentOf = (choices: Choices, side: Side) =>
  choices[side].environment || choices.before.environment || choices.after.environment;
