// What the reader asks to compare, from a link or from the form.
import { createHash } from "node:crypto";
import { withPlainLineEnds } from "../../../encoding/line-ends.js";
import { readInstant } from "../../../engine/values.js";
import { decodeConfigFile } from "../../../flag-files/config-bytes.js";
import { ConfigError } from "../../../format/errors.js";
import { SIDES, type Side } from "../../../jobs/compare-job.js";
import type { GridPlace } from "../../../jobs/file-grid.js";
import { otherToolOf } from "../../../jobs/off-thread.js";
import { timeText } from "../../../support/timed-pages.js";
import { withQuery } from "../../urls.js";
import type { Visit } from "../../visit.js";
import { meaningsOf } from "../../zone.js";
import { sampleText } from "./sample.js";

export interface SideChoice {
  /** "current", "file", "nothing", or a version's number. */
  source: string;
  environment: string;
  /** What was pasted or uploaded. It stays in the form while another source is chosen. */
  text: string;
  /** The text has only just been pasted or uploaded. */
  isNew?: boolean;
  fileProblem?: string;
}

export interface Choices extends Record<Side, SideChoice> {
  users: "examples" | "mine";
  flag: string;
  at: { text: string; instant: number | undefined };
  place: GridPlace;
  /** A user to explain a file's flags for. There is none until the reader edits the suggested one, or asks. */
  context: string | undefined;
  /** The part of a file's page that the pressed button was about, if not the whole. */
  focus?: "answers" | "users" | undefined;
  /** The file came from the form that opens one on its own. */
  isFromOpener?: boolean;
}

export const SIDE_LABELS = { before: "Before", after: "After" };

/** Goes in the form, to tell text that has just been pasted from text that was kept. */
export const digestOf = (text: string) => createHash("sha256").update(text).digest("base64url");

function withText({ request, form }: Visit, side: Side | "open", chosen: SideChoice): SideChoice {
  const text = form.text(`${side}-text`);
  const files = Array.isArray(request.files) ? request.files : [];
  const upload = files.find(({ fieldname, originalname }) => fieldname === `${side}-file` && originalname);
  if (!upload) {
    const isJustPasted = text.trim() !== "" && digestOf(text) !== form.text(`seen-${side}`);
    return { ...chosen, text, ...(isJustPasted && { source: "file", isNew: true }) };
  }
  try {
    return { ...chosen, source: "file", isNew: true, text: withPlainLineEnds(decodeConfigFile(upload.buffer)) };
  } catch (error) {
    if (!(error instanceof ConfigError)) throw error;
    return { ...chosen, source: "file", text, fileProblem: error.message };
  }
}

/** A grid's buttons send "user-flag", as `cell` to explain it or as `page` only to show it. */
function placeFrom(cell: string, page: string): GridPlace {
  const [found, user = 0, flag = 0] = /^(\d{1,9})-(\d{1,9})$/.exec(cell || page) ?? [];
  return { user: Number(user), flag: Number(flag), isChosen: Boolean(found && cell) };
}

export const fileAlone = (text: string): Choices => ({
  before: { source: "file", environment: "", text },
  after: { source: "nothing", environment: "", text: "" },
  users: "examples",
  flag: "",
  at: { text: "", instant: undefined },
  place: placeFrom("", ""),
  context: undefined,
});

function opened(visit: Visit): Choices {
  const alone = fileAlone("");
  return { ...alone, before: withText(visit, "open", alone.before), isFromOpener: true };
}

function contextFrom({ form }: Visit): Choices["context"] {
  const text = form.text("context");
  const isEdited = text.trim() !== "" && digestOf(text) !== form.text("seen-context");
  return isEdited || form.text("ask") ? text : undefined;
}

/** Beside a file, an empty side is nothing. So is an untouched one beside a new file of another tool. */
async function withEmptySide(choices: Choices, owner: string | undefined): Promise<Choices> {
  for (const side of SIDES) {
    const { source, text, fileProblem } = choices[side];
    const other = choices[side === "before" ? "after" : "before"];
    if (other.source !== "file" || !other.text.trim()) continue;
    const isEmpty = source === "file" && !text.trim() && !fileProblem;
    const isUntouched = source === "current" && other.isNew && !environmentOf(choices, side);
    if (isEmpty || (isUntouched && (await otherToolOf(other.text, owner))))
      return { ...choices, [side]: { ...choices[side], source: "nothing" } };
  }
  return choices;
}

/** A migration goes from the file, whichever side it was on, to one of the reader's environments. */
function asMigration(choices: Choices, environment: string): Choices {
  const { before, after } = choices;
  const [file, other] = before.source === "file" ? [before, after] : [after, before];
  return { ...choices, before: { ...file, environment: "" }, after: { ...other, source: "current", environment } };
}

export async function readChoices(visit: Visit): Promise<Choices> {
  const { request, form, workspace } = visit;
  const field = (name: string) => (request.method === "POST" ? form.text(name) : visit.query(name)).trim();
  if (field("sample")) return fileAlone(await sampleText(field("sample")));
  if (request.method === "POST" && visit.query("open")) return opened(visit);
  const sideChoice = (side: Side) =>
    withText(visit, side, { source: field(side) || "current", environment: field(`${side}-env`), text: "" });
  const at = field("at");
  const choices: Choices = {
    before: sideChoice("before"),
    after: sideChoice("after"),
    // Example users of the saved config would miss what only the other side has.
    users: (field("show-users") || field("users")) === "mine" && !workspace.population.examples ? "mine" : "examples",
    // The buttons in a result come before the fields.
    flag: field("all-flags") ? "" : field("only") || field("flag"),
    // A query's "+" arrives as a space.
    at: {
      text: at,
      instant: meaningsOf(at, workspace.zone).instants[0] ?? readInstant(at.replace(/(?<=:\d\d) /, "+")),
    },
    place: placeFrom(field("cell"), field("page") || field("user-page") || field("ask")),
    context: contextFrom(visit),
    focus: field("ask") ? "answers" : field("show-users") || field("user-page") ? "users" : undefined,
  };
  return field("move-to") ? asMigration(choices, field("move-to")) : withEmptySide(choices, workspace.config.email);
}

/** The address of a comparison that needs no file. */
export function linkTo({ before, after, users, flag, at, place }: Choices): string {
  return withQuery("/compare", {
    before: before.source,
    "before-env": before.environment,
    after: after.source,
    "after-env": after.environment,
    users: users === "mine" && users,
    flag,
    at: at.instant === undefined ? at.text : timeText(at.instant),
    [place.isChosen ? "cell" : "page"]:
      (place.isChosen || place.user + place.flag > 0) && `${place.user}-${place.flag}`,
  });
}

/** A side that names no environment takes the other's. */
export const environmentOf = (choices: Choices, side: Side) =>
  choices[side].environment || choices.before.environment || choices.after.environment;
