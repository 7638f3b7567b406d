import type { Config } from "../../engine/types.js";
import type { Edit } from "../../workspace/edits/edit.js";
import type { Saved } from "../../workspace/workspaces.js";
import { configPreview } from "../models/preview.js";
import type { Visit } from "../visit.js";
import type { Editor } from "./editor.js";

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
    template: "pages/confirm",
    previewsAtOnce: true,
    note,
    whenUnchanged,
    initial: () => undefined,
    read: () => undefined,
    edit: () => edit,
    model: async (_, draft: Config | undefined) => ({ ...words, preview: await configPreview(visit.workspace, draft) }),
    done: (_, saved) => (typeof done === "string" ? done : done(saved)),
  };
}
