import { find } from "./component.js";
import { recolour } from "./recolour.js";
import { bodyOf, LatestOnly, patch, summaryIn } from "./regions.js";
import { timeless } from "./time-state.js";
import { Turns } from "./turns.js";

const drafts = new WeakMap<Element, Draft>();

export function showFailure(preview: Element, message: string): void {
  preview.querySelector(".failure")?.remove();
  preview.removeAttribute("aria-busy");
  const notice = { className: "notice danger failure", role: "alert", textContent: message };
  preview.prepend(Object.assign(document.createElement("p"), notice));
}

/**
 * Sends an editor's form as a draft, and shows what the server says it would do. The form has autocomplete off, or
 * after Back a browser would refill its fields behind the chips, sliders and preview.
 */
export class Draft {
  private readonly requests = new LatestOnly();
  private readonly previews = new Turns();
  /** Counts changes to the form, which tells whether a reply is for the draft as it stands. */
  private edits = 0;
  private redrawing: Promise<Document | undefined> | undefined;

  constructor(private readonly root: HTMLElement) {
    drafts.set(root, this);
  }

  /** The draft that a picture belongs to, if it is beside a form. */
  static around(element: Element): Draft | undefined {
    const draft = drafts.get(element);
    if (draft?.root.querySelector("form[data-draft]")) return draft;
    return element.parentElement ? Draft.around(element.parentElement) : undefined;
  }

  get form(): HTMLFormElement {
    return find(this.root, "form[data-draft]");
  }

  /** Called as soon as the form changes. A preview on its way is still shown, since that beats a frozen picture. */
  outdate(): void {
    this.edits++;
    this.showAhead();
  }

  /** Returns the reply, for callers that also redraw the form, unless the form has changed since. */
  send(fragment: "preview" | "editor", intent = "preview"): Promise<Document | undefined> {
    if (fragment === "preview") {
      const { form } = this;
      return this.previews.take(async () => {
        // A preview would cancel a redraw of the form, and that may bring another form.
        await this.redrawing;
        const isClosed =
          !this.root.querySelector("form[data-draft]") || timeless(this.form.action) !== timeless(form.action);
        return isClosed ? undefined : this.ask(fragment, intent);
      });
    }
    this.previews.dropWaiting();
    this.redrawing = this.ask(fragment, intent);
    return this.redrawing;
  }

  private showAhead(): void {
    find(this.root, "#preview").setAttribute("aria-busy", "true");
    const form = this.root.querySelector<HTMLFormElement>("form[data-draft]");
    if (form) recolour(this.root, form);
  }

  private async ask(fragment: string, intent: string): Promise<Document | undefined> {
    const { form, edits } = this;
    const data = new FormData(form);
    data.set("intent", intent);
    try {
      const page = await this.requests.fetch(form.action, fragment, bodyOf(form, data));
      // The picture of a form that has been closed meanwhile would be left standing.
      if (!page || (fragment === "preview" && !form.isConnected)) return undefined;
      patch(find(this.root, "#preview"), page);
      if (edits === this.edits) return page;
      this.showAhead();
    } catch (error) {
      showFailure(find(this.root, "#preview"), `The preview is out of date. ${(error as Error).message}`);
    }
    return undefined;
  }

  /** Once the draft is valid, the errors of the last refused save no longer apply. */
  clearErrorsIfValid(): void {
    if (this.root.querySelector("#preview .unfinished")) return;
    for (const error of this.root.querySelectorAll("#errors:has(a), .error")) error.remove();
    if (!this.root.querySelector("#broken-checks, #untried-checks")) this.root.querySelector(".agreement")?.remove();
    for (const field of this.root.querySelectorAll("[aria-invalid]")) field.removeAttribute("aria-invalid");
  }

  announce(): void {
    find(this.form, ".announcer").textContent = summaryIn(find(this.root, "#preview"));
  }
}
