// Every form that changes the config goes through here, so each gets previews, stale-tab protection and undo alike.
//
// A page supplies an `Editor`. A GET shows its initial values. A POST reads the values from the form, and its `intent`
// says what for: "save" or none saves, and any other shows the form again with a draft, which is the config as the
// edit would leave it. Our script posts the same form, and names in a header the fragment that it wants back.
// A save from a form opened on an older config is refused once, with what has changed since, unless it is the second
// sending of a save that was made. Either way nothing typed is lost.

import type { Request, RequestHandler, Response, Router } from "express";
import { hashSecret } from "../../auth/secrets.js";
import type { Config } from "../../engine/types.js";
import { ConfigError, formatIssue, type Issue } from "../../format/errors.js";
import { HttpError, logFailure } from "../../server/http-error.js";
import type { Services } from "../../server/services.js";
import { StoreUnavailable } from "../../store/store.js";
import { KeyedMutex } from "../../support/mutex.js";
import { type Breaks, breaksOf } from "../../workspace/check-breaks.js";
import type { Edit } from "../../workspace/edits/edit.js";
import { EditRefused, StaleVersion } from "../../workspace/errors.js";
import { withBudget } from "../../workspace/time-budget.js";
import type { Saved } from "../../workspace/workspaces.js";
import { fragmentWanted } from "../exchange.js";
import { flashFor, redirectWith } from "../flash.js";
import { sendMovers } from "../models/movers-csv.js";
import { whyPanelForDraft } from "../pages/explain/why.js";
import { type Content, withShared } from "../view.js";
import { page, type Visit } from "../visit.js";
import { agreementModel, breaksModel, NotAgreed, requireAgreement } from "./agreement.js";
import { errorsModel, type FieldError, Form, FormErrors } from "./form.js";
import { isStale, newerChanges, type SavedFields } from "./staleness.js";
import { submissionOf } from "./submission.js";

/** One form, made for one request. `Values` is what the reader typed, which may not be valid. */
export interface Editor<Values> {
  /** For a form with nothing to type, whose effect is shown as soon as it opens. */
  previewsAtOnce?: boolean;
  /** Turns this request's save into a preview, because the reader cannot have seen one. */
  mustPreviewFirst?: boolean;
  /** Saves without asking even if that breaks a check, so that nothing holds up an undo or a roll-back. */
  isNeverBlocked?: boolean;
  /** Goes before the change's own sentence in the history. */
  note?: string;
  /** The message when the config turns out to need no change. */
  whenUnchanged?: string | undefined;
  /** Lets `read` keep a newer value wherever the reader left a field alone. */
  savedFields?: SavedFields<string>;
  initial(): Values | Promise<Values>;
  read(form: Form): Values;
  /** If what was entered belongs on another page, sends that page and returns true. */
  divert?(values: Values): Promise<boolean>;
  /** Throws FormErrors, EditRefused or ConfigError. */
  edit(values: Values): Edit | Promise<Edit>;
  /** Shows a problem with the edited config beside its field. */
  place?(issue: Issue): FieldError | undefined;
  /** Instead of `place`, where the problems are placed together. */
  placeAll?(issues: Issue[], values: Values): Promise<FieldError[]>;
  page(values: Values, draft: Config | undefined): Content | Promise<Content>;
  /** The part of the page that follows the draft as the reader types. */
  preview?(values: Values, draft: Config | undefined): Promise<Content>;
  /** Where to go after saving. */
  done(values: Values, saved: Saved): string | Promise<string>;
}

export type EditorFor<Values> = (visit: Visit) => Editor<Values> | Promise<Editor<Values>>;

/** How many problems a text editor marks at once. */
const MOST_MARKED = 100;

/** The time for trying checks in a preview. A live one is redrawn during a drag. A save has longer. */
const CHECKS_LIMIT_MS = { live: 300, page: 2000 };

/** A preview answers within 5 seconds. The rest is for the step under way, and for writing the page. */
const PREVIEW_BUDGET_MS = 4000;

const withPreviewBudget = <Result>(response: Response, run: () => Result) =>
  withBudget(PREVIEW_BUDGET_MS, () => response.closed, run);

/** Counts from the request's arrival, so that waiting for an earlier draft is part of it. */
const budgeted =
  (handle: RequestHandler): RequestHandler =>
  (request, response, next) =>
    isSaving(request)
      ? handle(request, response, next)
      : withPreviewBudget(response, () => handle(request, response, next));

const previews = new KeyedMutex();

const isSaving = (request: Request) =>
  request.method === "POST" && ["", "save"].includes(new Form(request.body).text("intent"));

async function toFieldErrors<Values>(error: unknown, editor: Editor<Values>, values: Values): Promise<FieldError[]> {
  if (error instanceof FormErrors) return error.errors;
  if (error instanceof EditRefused) return [{ field: error.field, message: error.message }];
  if (error instanceof ConfigError && editor.placeAll) return editor.placeAll(error.issues, values);
  if (error instanceof ConfigError)
    return error.issues.map((issue) => editor.place?.(issue) ?? { message: formatIssue(issue) });
  throw error;
}

async function drawEditor<Values>(
  visit: Visit,
  editor: Editor<Values>,
  values: Values,
  refusal?: { status: number; errors: FieldError[]; breaks?: Breaks | undefined },
) {
  const { services, request, workspace, form } = visit;
  let draft: Config | undefined;
  let problems: FieldError[] = [];
  if (request.method === "POST" || editor.previewsAtOnce) {
    try {
      draft = await services.workspaces.draft(workspace, await editor.edit(values));
    } catch (error) {
      problems = await toFieldErrors(error, editor, values);
    }
  }
  if (draft && form.text("intent") === "movers") return sendMovers(visit, draft);
  const fragment = fragmentWanted(request);
  if (fragment === "why") return visit.show(whyPanelForDraft(visit, draft));
  if (fragment === "problems")
    return void visit.response.set("Cache-Control", "no-store").json(problems.slice(0, MOST_MARKED));
  // A draft that is merely unfinished is no error until the reader asks for a preview or a save.
  const showsProblems =
    refusal !== undefined ||
    editor.previewsAtOnce ||
    editor.mustPreviewFirst ||
    (["preview", "movers"].includes(form.text("intent")) && !fragment);
  // A stale form stays stale through previews. Only a refused save, which says what changed, makes it current.
  const opened =
    request.method === "POST" && !refusal
      ? { version: form.text("version"), tag: form.text("seen-config") }
      : { version: workspace.config.version, tag: workspace.tag };
  // Before the picture, which may use up the time.
  const limitMs = CHECKS_LIMIT_MS[fragment ? "live" : "page"];
  const breaks = draft && (refusal?.breaks ?? (await breaksOf(workspace.config, draft, workspace, limitMs)));
  const content = await ((fragment === "preview" && editor.preview) || editor.page)(values, draft);
  const agreement = draft && breaks && !editor.isNeverBlocked && agreementModel(form, draft, breaks, Boolean(fragment));
  const formState = {
    breaks: draft && breaks && breaksModel(draft, breaks, workspace.zone),
    ...errorsModel(refusal?.errors.length ? refusal.errors : showsProblems ? problems : []),
    problems: problems.slice(0, 10),
    stale: await newerChanges(visit),
    wasRefused: refusal !== undefined,
    opened: { ...opened, fields: editor.savedFields?.fingerprints, agreement },
  };
  visit.show(withShared(content, formState), refusal?.status);
}

/** A refused save has a preview too, whose time starts here. */
const showEditor: typeof drawEditor = (visit, ...rest) =>
  withPreviewBudget(visit.response, () => drawEditor(visit, ...rest));

/** If this very form has been saved already, answers as that save did. */
async function answeredAsRepeat<Values>(visit: Visit, editorFor: EditorFor<Values>, submission: string) {
  const { services, workspace, form } = visit;
  const { history } = services.workspaces;
  const { readerId, config, tag } = workspace;
  const entry = (await history.entries(readerId, config.version)).find((each) => each.submission === submission);
  if (!entry) return false;
  const before = entry.version === config.version && (await history.version(readerId, config, entry.version - 1));
  if (!before) {
    const message = `That was already saved, as version ${entry.version}. Your flags have changed since.`;
    redirectWith(visit, "/history", { message });
    return true;
  }
  // What the form names may be gone now, so its editor is made for the config that it was saved over.
  const configThen = { ...config, ...(await before.config()) };
  const editor = await editorFor(visit.with({ ...workspace, config: configThen }));
  const saved = { config, tag, entry };
  redirectWith(visit, await editor.done(editor.read(form), saved), flashFor(saved));
  return true;
}

async function editorForPost<Values>(visit: Visit, editorFor: EditorFor<Values>): Promise<Editor<Values>> {
  try {
    return await editorFor(visit);
  } catch (error) {
    if (!(isStale(visit) && error instanceof HttpError && error.status === 404)) throw error;
    throw new HttpError(
      409,
      "Nothing was saved: what this form edits has been changed or deleted in another tab or through the API.",
    );
  }
}

async function submit<Values>(visit: Visit, editorFor: EditorFor<Values>): Promise<void> {
  const { services, request, workspace, form } = visit;
  const submission = isSaving(request) ? hashSecret(submissionOf(visit)).slice(0, 16) : "";
  if (isStale(visit) && submission && (await answeredAsRepeat(visit, editorFor, submission))) return;
  const editor = await editorForPost(visit, editorFor);
  const values = editor.read(form);
  if (!fragmentWanted(request) && (await editor.divert?.(values))) return;
  if (!isSaving(request) || editor.mustPreviewFirst) return showEditor(visit, editor, values);
  if (isStale(visit)) return showEditor(visit, editor, values, { status: 409, errors: [] });
  const approve = (breaks: Breaks, draft: Config) => {
    if (!editor.isNeverBlocked) requireAgreement(form, draft, breaks);
  };
  let saved: Saved;
  try {
    saved = await services.workspaces.save(
      workspace,
      await editor.edit(values),
      { note: editor.note, submission },
      approve,
    );
  } catch (error) {
    if (error instanceof StaleVersion) {
      // Another save won the race. Start again from its result, which will find this form stale.
      const latest = await services.workspaces.open(workspace.readerId);
      if (latest.stamp === workspace.stamp) throw new HttpError(409, error.message);
      return submit(visit.with(latest), editorFor);
    }
    if (error instanceof NotAgreed)
      return showEditor(visit, editor, values, { status: 422, errors: error.errors, breaks: error.breaks });
    if (!(error instanceof StoreUnavailable))
      return showEditor(visit, editor, values, { status: 422, errors: await toFieldErrors(error, editor, values) });
    logFailure(services.log, error, request);
    // If the form cannot be shown either, what became of the save is still the thing to say.
    return showEditor(visit, editor, values, { status: 503, errors: [{ message: error.message }] }).catch(
      (later: unknown) => Promise.reject(later instanceof StoreUnavailable ? error : later),
    );
  }
  let next = "/features";
  try {
    next = await editor.done(values, saved);
  } catch (error) {
    // The save stands, so a failure in what follows it must not be reported as its own.
    if (!(error instanceof StoreUnavailable)) throw error;
    logFailure(services.log, error, request);
  }
  redirectWith(visit, next, flashFor(saved, editor.whenUnchanged));
}

export function editorRoute<Values>(
  router: Router,
  services: Services,
  path: string,
  editorFor: EditorFor<Values>,
): void {
  const open = async (visit: Visit) => {
    const editor = await editorFor(visit);
    await showEditor(visit, editor, await editor.initial());
  };
  router.get(path, budgeted(page(services, open)));
  // A reader's drafts take turns, and one that a newer draft has replaced meanwhile is dropped.
  const preview = (visit: Visit) =>
    previews.runExclusive(visit.session.readerId, async () =>
      visit.response.closed ? undefined : submit(visit, editorFor),
    );
  router.post(
    path,
    budgeted(
      page(
        services,
        (visit) => (isSaving(visit.request) ? submit(visit, editorFor) : preview(visit)),
        (request) => (isSaving(request) ? "writes" : "previews"),
      ),
    ),
  );
}
