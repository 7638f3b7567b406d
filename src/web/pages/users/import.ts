import { HttpError } from "../../../api/http-error.js";
import { plural, shorten } from "../../../engine/words.js";
import { FileError } from "../../../files/errors.js";
import type { UsersUpload } from "../../../files/jobs.js";
import { readUsersInBackground } from "../../../files/off-thread.js";
import { inputsUsedBy } from "../../../files/users/inputs.js";
import type { UsersOptions } from "../../../files/users/read.js";
import { redirectWith } from "../../flash.js";
import { errorsModel, type FieldError } from "../../forms/form.js";
import { cellText } from "../../models/context.js";
import { asOptions } from "../../models/options.js";
import type { Visit } from "../../visit.js";
import { showUsers } from "./list.js";

/** The reader's answers. Each question's column travels in a hidden field, since it may be any text. */
function optionsFrom({ form, workspace }: Visit): UsersOptions {
  const answers = form.rows("topic", (row) => ({
    topic: form.text(`topic-${row}`),
    column: form.text(`column-${row}`),
    value: form.text(`answer-${row}`),
  }));
  const about = (wanted: string) =>
    Object.fromEntries(answers.filter(({ topic }) => topic === wanted).map(({ column, value }) => [column, value]));
  return {
    inputs: inputsUsedBy(workspace.config),
    key: form.text("key") || undefined,
    dateOrder: about("dateOrder"),
    decimal: about("decimal"),
  };
}

function openQuestions({ file }: UsersUpload): FieldError[] {
  const keyQuestion =
    file.keyColumn === undefined ? [{ field: "key", message: "Choose the column that identifies a user." }] : [];
  const others = file.questions.filter(({ topic }) => topic !== "key");
  return [
    ...keyQuestion,
    ...others.flatMap(({ answer, message }, row) => (answer ? [] : [{ field: `answer-${row}`, message }])),
  ];
}

async function showUnderstood(
  visit: Visit,
  pending: { id: string; name: string },
  upload: UsersUpload,
  errors: FieldError[] = [],
) {
  const { services, workspace } = visit;
  const { file, count } = upload;
  const names = file.columns.map(({ name }) => name);
  const model = {
    ...errorsModel(errors),
    pending,
    file,
    count,
    rows: file.rows.map((cells) => cells.map((cell) => cellText(cell))),
    keyOptions: asOptions(file.headers),
    questions: file.questions.filter(({ topic }) => topic !== "key"),
    missingInputs: Object.keys(inputsUsedBy(workspace.config))
      .filter((input) => !names.includes(input))
      .slice(0, 12),
    replacesUpload: await services.workspaces.populations.hasUpload(workspace.readerId),
  };
  visit.show("pages/users-import", model, errors.length > 0 ? 422 : 200);
}

/** The file as read, or the reason it cannot be. */
function read(bytes: Uint8Array, options: UsersOptions): Promise<UsersUpload | FileError> {
  return readUsersInBackground(bytes, options).catch((error: unknown) =>
    error instanceof FileError ? error : Promise.reject(error),
  );
}

/** First step: show what was understood. The reader's users do not change. */
export async function previewImport(visit: Visit): Promise<void> {
  const { services, request, workspace, form } = visit;
  const file = request.file?.originalname ? request.file : undefined;
  const bytes = file?.buffer ?? Buffer.from(form.raw("text"));
  const field = file || bytes.length === 0 ? "file" : "text";
  if (!file && bytes.length === 0) return showUsers(visit, [{ field, message: "Choose a file, or paste some rows." }]);
  const name = file ? shorten(file.originalname) : "the pasted rows";
  const options = optionsFrom(visit);
  const upload = await read(bytes, options);
  if (upload instanceof FileError) return showUsers(visit, [{ field, message: upload.message }]);
  await showUnderstood(
    visit,
    { id: await services.workspaces.uploads.hold(workspace.readerId, name, bytes), name },
    upload,
  );
}

/** Second step: read it again with the reader's answers, then show it or save it. */
export async function finishImport(visit: Visit): Promise<void> {
  const { services, workspace, form } = visit;
  const { uploads, populations } = services.workspaces;
  const { readerId } = workspace;
  const id = form.text("upload");
  const held = await uploads.find(readerId, id);
  if (!held)
    throw new HttpError(
      409,
      "This file has been saved, cancelled, replaced by a later one or left for over an hour. Choose it again on the Users page.",
    );
  if (form.text("intent") === "cancel") {
    await uploads.discard(readerId);
    return redirectWith(visit, "/users", { message: "The import was cancelled. Nothing has changed." });
  }
  const pending = { id, name: held.name };
  const options = optionsFrom(visit);
  const upload = await read(held.bytes, options);
  if (upload instanceof FileError) {
    // The file was readable before, so the key column just chosen is at fault.
    const asBefore = await readUsersInBackground(held.bytes, { ...options, key: undefined });
    return showUnderstood(visit, pending, asBefore, [{ field: "key", message: upload.message }]);
  }
  if (form.text("intent") === "preview") return showUnderstood(visit, pending, upload);
  const errors = openQuestions(upload);
  if (errors.length > 0) return showUnderstood(visit, pending, upload, errors);
  await populations.saveUpload(readerId, upload.stored);
  await uploads.discard(readerId);
  redirectWith(visit, "/users", {
    message: `Imported ${plural(upload.count, "user")} from ${held.name}. Every page now shows them.`,
  });
}
