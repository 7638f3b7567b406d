// Asks before leaving a page whose form differs from how it was opened.
import { closest, opensElsewhere } from "./dom.js";
import { timeless } from "./time-state.js";

/** Forms that change the config or upload a file. */
const GUARDED_FORMS = "form[method=post]:is(:has([name=version]), [enctype])";
export const CANCEL = "form .primary ~ a[href]";
const BOOKKEEPING = /^(_csrf|version|back|agreed|seen-.*)$/;

/** By action, because a redrawn form is a new element. */
const opened = new Map<string, string>();

function contentOf(form: HTMLFormElement): string {
  const fields = [...new FormData(form)].filter(([name]) => !BOOKKEEPING.test(name));
  return JSON.stringify(fields.map(([name, value]) => [name, value instanceof File ? value.name : value]));
}

const formsIn = (root: ParentNode) => [...root.querySelectorAll<HTMLFormElement>(GUARDED_FORMS)];
const hasFields = (form: HTMLFormElement) => form.querySelector("input:not([type=hidden]), textarea, select") !== null;

/** From now on, leaving the form as it stands loses nothing. */
export function markSaved(form: HTMLFormElement): void {
  opened.set(timeless(form.action), contentOf(form));
}

export function markAllSaved(): void {
  formsIn(document).forEach(markSaved);
}

export function hasUnsaved(): boolean {
  return formsIn(document).some((form) => hasFields(form) && opened.get(timeless(form.action)) !== contentOf(form));
}

export function watchUnsaved(): void {
  markAllSaved();
  document.addEventListener("patched", ({ target }) => {
    if (target instanceof Element && target.matches("[data-live]")) formsIn(target).forEach(markSaved);
  });
  document.addEventListener("click", (event) => {
    const form = closest(event.target, CANCEL)?.closest("form");
    if (form && !opensElsewhere(event)) markSaved(form);
  });
  window.addEventListener("beforeunload", (event) => {
    if (hasUnsaved()) event.preventDefault();
  });
}
