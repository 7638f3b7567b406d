// A form carries what it was opened on: the config's version and tag, and fingerprints of the values in its fields.

import { withPlainLineEnds } from "../../encoding/line-ends.js";
import type { Visit } from "../visit.js";
import { fingerprint } from "./fingerprint.js";
import type { Form } from "./form.js";

const MOST_NEWER_CHANGES = 5;

/** A hand edit changes the tag and leaves the version as it was. */
export function isStale({ form, workspace: { config, tag } }: Visit): boolean {
  const seenTag = form.text("seen-config");
  const isEditedByHand = seenTag.startsWith(`${config.version}-`) && seenTag !== tag;
  return form.text("version") !== String(config.version) || isEditedByHand;
}

/** What has changed since the form was opened, if anything, newest first. */
export async function newerChanges(visit: Visit) {
  const { services, request, workspace, form } = visit;
  if (request.method !== "POST" || !isStale(visit)) return undefined;
  const { readerId, config } = workspace;
  const { history } = services.workspaces;
  const handEdit = await history.handEditIn(readerId, config);
  const saved = (await history.entries(readerId, config.version)).filter(
    ({ version }) => version > Number(form.text("version")),
  );
  const newer = handEdit ? [handEdit, ...saved] : saved;
  return { entries: newer.slice(0, MOST_NEWER_CHANGES), more: Math.max(0, newer.length - MOST_NEWER_CHANGES) };
}

/** The same for saved texts as for a browser's copy of them, whose line ends it rewrites. */
const asSentBack = (texts: string[]) => fingerprint(texts.map(withPlainLineEnds));

/** The saved values behind a form's fields, by the name of a field or of a group of fields that belong together. */
export class SavedFields<Name extends string> {
  constructor(private readonly saved: Record<Name, string[]>) {}

  /** For the form's `seen-…` fields. */
  get fingerprints(): Record<string, string> {
    return Object.fromEntries(Object.entries<string[]>(this.saved).map(([name, texts]) => [name, asSentBack(texts)]));
  }

  /** Whether the reader left this as the form showed it. The saved value then stands, which may be a newer one. */
  isUntouched(form: Form, name: Name, sent = [form.text(name)]): boolean {
    return form.text(`seen-${name}`) === asSentBack(sent);
  }
}
