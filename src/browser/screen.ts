// Redraws a flag's screen without a page load, keeping the reader's place: the scroll position and a sensible focus.
import { closest, find } from "./dom.js";
import { nowShowing } from "./live.js";
import { replaceMain } from "./regions.js";

const byId = (id: string | undefined) => (id ? document.getElementById(id) : null);
const FIRST_FIELD = "input[type=text], input:checked";

export const isOnScreen = (element: EventTarget | null): element is Element => closest(element, "#screen") !== null;

/** Runs `swap`, then scrolls so that what `after` finds stands where `before` stood. */
function holdStill(before: Element | null, swap: () => void, after: () => Element | null): void {
  const top = before?.getBoundingClientRect().top;
  const { scrollY } = window;
  const pictureScroll = byId("preview")?.scrollTop ?? 0;
  swap();
  window.scrollTo(0, scrollY);
  byId("preview")?.scrollTo(0, pictureScroll);
  const now = after()?.getBoundingClientRect().top;
  if (top !== undefined && now !== undefined) window.scrollBy(0, now - top);
}

/** An editor is taller than what it replaces, so low in the window little but its title and Save would show. */
function makeRoomFor(editor: Element): void {
  if (editor.getBoundingClientRect().top > window.innerHeight / 2) editor.scrollIntoView({ block: "nearest" });
}

function focusOn(element: HTMLElement | null): void {
  if (!element) return;
  if (!element.matches("a, input, summary, [tabindex]")) element.tabIndex = -1;
  element.focus({ preventScroll: true });
  element.scrollIntoView({ block: "nearest" });
}

/** `savedId` names what has just been saved, if anything has. */
export function showScreen(page: Document, savedId = ""): void {
  const closing = byId("editing")?.dataset;
  const opening = page.getElementById("editing")?.dataset;
  const main = find<HTMLElement>(page, "#main");
  // An open editor's data names its `origin`, the rule or link that it stands for, and the link that is its `opener`.
  const anchor = opening ?? closing;
  // An editor takes the place of its origin, except that a copy stands below it.
  const landmark = () => (anchor ? (byId(anchor.origin) ?? byId("editing")) : byId("arrangement"));
  const saved = () => (closing?.origin === "add-rule" ? byId(savedId) : null);
  holdStill(
    landmark(),
    () => replaceMain(page),
    () => saved() ?? landmark(),
  );
  nowShowing(page);
  if (opening) makeRoomFor(find(main, "#editing"));

  const notice = byId("saved-notice");
  const refusal = main.querySelector<HTMLElement>("#editor [autofocus]");
  if (refusal) focusOn(refusal);
  else if (opening) focusOn(find(main, "#editing").querySelector(FIRST_FIELD));
  else if (savedId && closing) focusOn(byId(savedId));
  else focusOn(notice ?? byId(closing?.opener) ?? byId("rulesEnabled"));
  if (notice && document.activeElement !== notice) document.activeElement?.setAttribute("aria-describedby", notice.id);
  notice?.scrollIntoView({ block: "nearest" });
}
