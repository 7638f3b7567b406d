import type { Edit } from "../../workspace/edits/edit.js";
import type { Saved } from "../../workspace/workspaces.js";
import { type ConfigPreviewModel, configPreview } from "../models/preview.js";
import { view } from "../view.js";
import type { Visit } from "../visit.js";
import type { Editor } from "./editor.js";

const CONFIRM_PAGE = view<
  Required<Omit<Confirmation, "edit" | "done" | "note" | "whenUnchanged">> & ConfigPreviewModel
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
  edit: Edit;
  done: string | ((saved: Saved) => string | Promise<string>);
}

/** An editor with nothing to type: it shows what an edit would do, and asks. */
export function confirmation(
  visit: Visit,
  { edit, done, note, whenUnchanged, ...words }: Confirmation,
): Editor<undefined> {
  return {
    previewsAtOnce: true,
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
