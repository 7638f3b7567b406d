// On Compare, giving a file is one step: dropping, choosing or pasting it opens it.
import { closest } from "./dom.js";
import { isBusy, showUnsent } from "./form-status.js";

const FILE = "input[type=file]";
const opener = () => document.querySelector<HTMLFormElement>("#opener");
/** The side of a comparison that a file is over, or anywhere else on the page, the form that opens one. */
const zoneAt = (target: EventTarget | null) => closest(target, ".compare-side") ?? opener();

function give(zone: HTMLElement, files: FileList): void {
  const input = zone.querySelector<HTMLInputElement>(FILE);
  if (!input?.form || isBusy(input)) return;
  if (files.length > 1) {
    showUnsent(
      input.form,
      `That was ${files.length} files.`,
      "Give one at a time. To compare two, drop them on Before and After.",
    );
    return;
  }
  input.files = files;
  zone.querySelector("details")?.setAttribute("open", "");
  input.dispatchEvent(new Event("change", { bubbles: true }));
}

function light(zone: HTMLElement | null): void {
  for (const lit of document.querySelectorAll(".taking")) if (lit !== zone) lit.classList.remove("taking");
  zone?.classList.add("taking");
}

function watchDrops(): void {
  document.addEventListener("dragover", (event) => {
    const zone = zoneAt(event.target);
    if (!zone || !event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    light(zone);
  });
  document.addEventListener("dragleave", ({ relatedTarget }) => relatedTarget || light(null));
  document.addEventListener("drop", (event) => {
    const [zone, files] = [zoneAt(event.target), event.dataTransfer?.files];
    if (!zone || !files?.length) return;
    event.preventDefault();
    light(null);
    give(zone, files);
  });
}

function onPaste(event: ClipboardEvent): void {
  const { target, clipboardData } = event;
  const [form, field] = [opener(), closest(target, "input:not([type=file]), textarea")];
  const area = form?.querySelector("textarea");
  // A paste into other text is an edit, and one beside a result could be a slip that loses it.
  if (!form || !area || !clipboardData || area.value.trim() || (field && field !== area)) return;
  if (!field && document.querySelector("#result")) return;
  event.preventDefault();
  if (clipboardData.files.length > 0) give(form, clipboardData.files);
  else area.value = clipboardData.getData("text");
  if (area.value.trim()) form.requestSubmit();
}

export function watchFileGiving(): void {
  watchDrops();
  document.addEventListener("paste", onPaste);
  document.addEventListener("click", ({ target }) => {
    const input = document.getElementById(closest(target, "[data-chooses]")?.dataset.chooses ?? "");
    input?.setAttribute("data-sends", "");
    input?.click();
  });
  document.addEventListener("change", ({ target }) => {
    const input = closest<HTMLInputElement>(target, `#opener ${FILE}, ${FILE}[data-sends]`);
    if (input?.files?.length) input.form?.requestSubmit();
  });
}
