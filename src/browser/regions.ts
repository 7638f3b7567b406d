// The server draws everything. The browser only asks for parts of a page, and patches them in.

import morphdomModule from "morphdom";
import { withPicture } from "./picture-state.js";
import { atShownTime } from "./time-state.js";

// Its types describe a default export inside a CommonJS module, but the bundler hands over the function itself.
const morphdom = morphdomModule as unknown as typeof morphdomModule.default;

/** The fields, encoded as the browser would for this form. */
export function bodyOf(form: HTMLFormElement, fields: FormData): FormData | URLSearchParams {
  if (form.enctype === "multipart/form-data") return fields;
  return new URLSearchParams([...fields].map(([name, value]) => [name, String(value).replace(/\r\n?|\n/g, "\r\n")]));
}

/** Asks for pages one at a time: each request cancels the last, so a late reply never paints over a newer one. */
export class LatestOnly {
  private current = new AbortController();

  cancel(): void {
    this.current.abort();
  }

  /** Undefined when a newer request has taken over. Rejects when the server is away or refuses. */
  async fetch(url: string, fragment: string, body?: FormData | URLSearchParams): Promise<Document | undefined> {
    this.cancel();
    this.current = new AbortController();
    const { signal } = this.current;
    try {
      const response = await fetch(atShownTime(body || !document.querySelector("#preview") ? url : withPicture(url)), {
        signal,
        headers: { "X-Fragment": fragment },
        ...(body && { method: "POST", body }),
      });
      const page = new DOMParser().parseFromString(await response.text(), "text/html");
      if (!response.ok)
        throw new Error(page.querySelector(".lead")?.textContent ?? `The server answered ${response.status}.`);
      return signal.aborted ? undefined : page;
    } catch (error) {
      if (signal.aborted) return undefined;
      throw error instanceof TypeError ? new Error("The server cannot be reached.") : error;
    }
  }
}

/** Patches in place, which keeps focus and scrolling and lets cells fade to their new colour. */
export function patch(region: Element, page: Document): void {
  const fresh = page.getElementById(region.id);
  if (!fresh) return;
  morphdom(region, fresh, {
    onBeforeElUpdated(shown, next) {
      if (shown.matches("[data-kept]")) return false;
      if (shown instanceof HTMLDetailsElement) next.toggleAttribute("open", shown.open);
      if (shown.matches("a[tabindex='0']")) next.tabIndex = 0;
      return true;
    },
  });
  const [glance, freshGlance] = [document, page].map((each) => each.getElementById("glance"));
  if (region.id === "preview" && glance && freshGlance) morphdom(glance, freshGlance);
  region.dispatchEvent(new Event("patched", { bubbles: true }));
}

export function summaryIn(root: ParentNode): string {
  const parts = [root.querySelector("[data-announce]"), root.querySelector("[data-announce-too]")];
  return parts.flatMap((part) => part?.textContent?.replace(/\s+/g, " ").trim() ?? []).join(". ");
}

const refreshes = new LatestOnly();

/** Brings the page's live regions up to date. A region that has become a draft meanwhile is left alone. */
export async function refreshLive(url: string): Promise<Document | undefined> {
  const page = await refreshes.fetch(url, "live");
  if (page) for (const region of document.querySelectorAll("[data-live]")) patch(region, page);
  return page;
}
