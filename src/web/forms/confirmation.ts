import type { Check, Config } from "../../engine/types.js";
import { nameChecks } from "../../workspace/check-breaks.js";
import type { Edit } from "../../workspace/edits/edit.js";
import type { Saved } from "../../workspace/workspaces.js";
import { type ConfigPreviewModel, configPreview } from "../models/preview.js";
import { view } from "../view.js";
import type { Visit } from "../visit.js";
import type { Editor } from "./editor.js";

const CONFIRM_PAGE = view<
  Required<Omit<Confirmation, "edit" | "done" | "note" | "whenUnchanged" | "isNeverBlocked">> & ConfigPreviewModel
>("pages/confirm");

export interface Confirmation {
  title: string;
  /** Says what will go. */
  consequence: string;
  button: string;
  isDestructive?: boolean;
  cancel: string;
  hidden?: Record<string, string>;
  note?: string | undefined;
  whenUnchanged?: string;
  isNeverBlocked?: boolean;
  edit: Edit;
  done: string | ((saved: Saved) => string | Promise<string>);
}

/** An editor with nothing to type: it shows what an edit would do, and asks. */
export function confirmation(
  visit: Visit,
  { edit, done, note, whenUnchanged, isNeverBlocked = false, ...words }: Confirmation,
): Editor<undefined> {
  return {
    previewsAtOnce: true,
    isNeverBlocked,
    note,
    whenUnchanged,
    initial: () => undefined,
    read: () => undefined,
    edit: () => edit,
    // A cycle or a chain is spelt out in its message, to which a path in the file would add nothing.
    place: ({ message }) => (message.includes(" → ") ? { message: `This cannot be done. ${message}` } : undefined),
    page: async (_, draft) =>
      CONFIRM_PAGE({
        isDestructive: false,
        hidden: {},
        ...words,
        preview: await configPreview(visit.workspace, draft),
      }),
    done: (_, saved) => (typeof done === "string" ? done : done(saved)),
  };
}

/** A sentence to end a `consequence` with, if any checks go. */
export function checksGoing(config: Config, goes: (check: Check) => boolean): string {
  const checks = config.checks?.filter(goes) ?? [];
  return checks.length > 0 ? ` This also removes ${nameChecks(config, checks, 10)}.` : "";
}
