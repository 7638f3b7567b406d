import type { Router } from "express";
import type { Config } from "../../../engine/types.js";
import { ConfigError } from "../../../format/errors.js";
import { decodeConfigFile } from "../../../importing/config-file.js";
import { parseConfigInBackground } from "../../../importing/off-thread.js";
import type { Services } from "../../../server/services.js";
import { formatInBackground } from "../../../workspace/describe.js";
import { type ImportOptions, importConfig } from "../../../workspace/edits/import.js";
import type { Workspace } from "../../../workspace/workspaces.js";
import { sendDownload } from "../../download.js";
import { type Editor, editorRoute } from "../../forms/editor.js";
import { echo, FormErrors } from "../../forms/form.js";
import { type ConfigPreviewModel, configPreview } from "../../models/preview.js";
import { view } from "../../view.js";
import { signedIn, type Visit } from "../../visit.js";
import { pageAfterImport } from "../users/examples-offer.js";
import { placeInText, withChecksAsInFile } from "./problems.js";

const CONFIG_PAGE = view<ConfigPreviewModel & { values: { text: string } }>("pages/config");
const IMPORT_PAGE = view<ConfigPreviewModel & { values: ImportValues }>("pages/config-import");
const CONFIG_PREVIEW = view<ConfigPreviewModel>("parts/config-preview");

const common = (workspace: Workspace) =>
  ({
    preview: async (_, draft) => CONFIG_PREVIEW({ preview: await configPreview(workspace, draft) }),
  }) satisfies Partial<Editor<unknown>>;

async function modelOf<Values extends { text: string }>(
  workspace: Workspace,
  values: Values,
  draft: Config | undefined,
) {
  return { values: { ...values, text: echo(values.text) }, preview: await configPreview(workspace, draft) };
}

function rawEditor({ workspace }: Visit): Editor<{ text: string }> {
  return {
    ...common(workspace),
    initial: async () => ({ text: await formatInBackground(workspace.config) }),
    read: (form) => ({ text: form.text("text") }),
    async edit({ text }) {
      const source = await parseConfigInBackground(text, workspace.config.email);
      return () => source;
    },
    placeAll: (issues, { text }) => placeInText(issues, text, [[]]),
    page: async (values, draft) => CONFIG_PAGE(await modelOf(workspace, values, draft)),
    done: () => "/config",
  };
}

interface ImportValues extends ImportOptions {
  text: string;
  fileProblem?: string;
}

/** An uploaded file comes back as text in the form, so that it is the text that is previewed, corrected and saved. */
function importEditor({ workspace, request }: Visit): Editor<ImportValues> {
  let source: unknown;
  return {
    ...common(workspace),
    note: "Imported",
    mustPreviewFirst: Boolean(request.file?.originalname),
    initial: () => ({ text: "", mode: "merge", key: "" }),
    read(form) {
      const values = {
        text: form.text("text"),
        mode: form.text("mode") === "replace" ? "replace" : "merge",
        key: form.trimmed("key"),
      } as const;
      try {
        return request.file?.originalname ? { ...values, text: decodeConfigFile(request.file.buffer) } : values;
      } catch (error) {
        if (!(error instanceof ConfigError)) throw error;
        return { ...values, fileProblem: error.message };
      }
    },
    async edit({ text, fileProblem, ...options }) {
      if (fileProblem) throw new FormErrors([{ field: "file", message: fileProblem }]);
      source = await parseConfigInBackground(text, workspace.config.email);
      return importConfig(source, options);
    },
    // A whole config, flags by key, or a single flag.
    placeAll: (issues, { text, key, mode }) =>
      placeInText(mode === "merge" ? withChecksAsInFile(issues, workspace.config, source) : issues, text, [
        [],
        ["features"],
        ["features", key],
      ]),
    page: async (values, draft) => IMPORT_PAGE(await modelOf(workspace, values, draft)),
    done: (_, saved) => pageAfterImport(workspace, saved.config),
  };
}

export function configRoutes(router: Router, services: Services): void {
  editorRoute(router, services, "/config", rawEditor);
  editorRoute(router, services, "/config/import", importEditor);

  // Straight from the store, so that a damaged file can be downloaded too.
  router.get(
    "/config.json",
    signedIn(services, async ({ response, session }) => {
      await sendDownload(response, "config.json", [
        (await services.store.read(session.readerId, "config"))?.text ?? "",
      ]);
    }),
  );
}
