// Choosing a person in the preview explains them beside it. The explanation is asked for again whenever the preview is.

import { closest, create, find, opensElsewhere, swallow } from "./dom.js";
import { Pacer, SLOW_GAP_MS } from "./pacer.js";
import { bodyOf, fetchFragment, patch } from "./regions.js";
import { timeless } from "./time-state.js";

const PERSON = '#preview a[href^="/explain/"]:not(#why *)';

const pacer = new Pacer(SLOW_GAP_MS);
const status = create("p", { className: "hidden", role: "status" });
let chosen: { href: string; link: HTMLElement; isShown: boolean } | undefined;

const panel = () => document.getElementById("why");
const linksTo = (href: string | undefined) =>
  [...document.querySelectorAll<HTMLElement>(PERSON)].filter(
    (link) => timeless(link.getAttribute("href") ?? "") === href,
  );

function markChosen(): void {
  for (const link of document.querySelectorAll(`${PERSON}[aria-current]`)) link.removeAttribute("aria-current");
  if (chosen) for (const link of linksTo(chosen.href)) link.setAttribute("aria-current", "true");
}

function ask(href: string, signal: AbortSignal): Promise<Document | undefined> {
  const form = document.querySelector<HTMLFormElement>("form[data-draft], form[data-confirms]");
  if (!form) return fetchFragment(href, "why", signal);
  const url = new URL(form.action);
  url.searchParams.set("why", href);
  return fetchFragment(url.href, "why", signal, bodyOf(form, "preview"));
}

/** The panel may lie over the end of the grid, so the grid is told how much room to leave when it scrolls. */
function makeRoom(shown: HTMLElement): void {
  document.documentElement.style.setProperty("--why-height", `${shown.offsetHeight}px`);
}

async function explainChosen(signal: AbortSignal): Promise<void> {
  const asked = chosen;
  if (!asked) return;
  const reply = await ask(asked.href, signal).catch((error: Error) => error);
  const shown = panel();
  if (!reply || !shown || asked !== chosen) return;
  const answer = find<HTMLElement>(shown, "#why-answer");
  if (reply instanceof Error) answer.textContent = `This cannot be explained just now. ${reply.message}`;
  else patch(answer, reply);
  shown.hidden = false;
  makeRoom(shown);
  if (asked.isShown) return;
  asked.isShown = true;
  shown.scrollIntoView({ block: "nearest" });
  asked.link.scrollIntoView({ block: "nearest" });
  const said = [...answer.querySelectorAll("h3, [data-says]")];
  status.textContent = (said.length > 0 ? said : [answer]).map((part) => part.textContent).join(": ");
}

function choose(link: HTMLElement): void {
  chosen = { href: timeless(link.getAttribute("href") ?? ""), link, isShown: false };
  find(document, "main").append(status);
  markChosen();
  void pacer.atOnce(explainChosen);
}

function close(): void {
  const shown = panel();
  if (!chosen) return;
  if (shown?.contains(document.activeElement)) {
    // Patching may have given the chosen link to another person.
    const links = linksTo(chosen.href);
    const opener = links.find((link) => link === chosen?.link) ?? links.at(-1);
    (opener ?? document.querySelector<HTMLElement>(`${PERSON}[tabindex="0"]`))?.focus();
  }
  chosen = undefined;
  status.textContent = "";
  markChosen();
  if (!shown) return;
  shown.hidden = true;
  makeRoom(shown);
}

export function watchWhy(): void {
  document.addEventListener("click", (event) => {
    if (closest(event.target, "#why-close")) return close();
    const link = closest(event.target, PERSON);
    if (!link || !panel() || opensElsewhere(event) || event.altKey) return;
    event.preventDefault();
    choose(link);
  });
  // Captured, so that one Escape closes this and not also an editor that is open beside it.
  document.addEventListener(
    "keydown",
    (event) => {
      if (event.key !== "Escape" || event.isComposing || !chosen || !panel()) return;
      swallow(event);
      close();
    },
    true,
  );
  document.addEventListener("patched", ({ target }) => {
    if (!chosen || closest(target, "#why")) return;
    markChosen();
    void pacer.inTurn(explainChosen);
  });
}
