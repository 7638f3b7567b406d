import { find } from "./component.js";
import { bodyOf, LatestOnly, patch, summaryIn } from "./regions.js";

/**
 * Sends an editor's form as a draft, and shows what the server says it would do. The form has autocomplete off, or
 * after Back a browser would refill its fields behind the chips, sliders and preview.
 */
export class Draft {
  private readonly requests = new LatestOnly();

  constructor(private readonly root: HTMLElement) {}

  get form(): HTMLFormElement {
    return find(this.root, "form[data-draft]");
  }

  /** Called as soon as the form changes, since any reply still on its way is for an older draft. */
  outdate(): void {
    this.requests.cancel();
    find(this.root, "#preview").setAttribute("aria-busy", "true");
  }

  /** Returns the reply, for callers that also redraw the form. */
  async send(fragment: "preview" | "editor", intent = "preview"): Promise<Document | undefined> {
    const { form } = this;
    const data = new FormData(form);
    data.set("intent", intent);
    const preview = find(this.root, "#preview");
    try {
      const page = await this.requests.fetch(form.action, fragment, bodyOf(form, data));
      if (page) patch(preview, page);
      return page;
    } catch (error) {
      this.showFailure(preview, `The preview is out of date. ${(error as Error).message}`);
      return undefined;
    }
  }

  private showFailure(preview: Element, message: string): void {
    preview.querySelector(".failure")?.remove();
    preview.removeAttribute("aria-busy");
    preview.prepend(
      Object.assign(document.createElement("p"), {
        className: "notice danger failure",
        role: "alert",
        textContent: message,
      }),
    );
  }

  /** Once the draft is valid, the errors of the last refused save no longer apply. */
  clearErrorsIfValid(): void {
    if (this.root.querySelector("#preview .unfinished")) return;
    for (const error of this.root.querySelectorAll("#errors:has(a), .error")) error.remove();
    for (const field of this.root.querySelectorAll("[aria-invalid]")) field.removeAttribute("aria-invalid");
  }

  announce(): void {
    find(this.form, ".announcer").textContent = summaryIn(find(this.root, "#preview"));
  }
}
