// The instant that the page shows. It goes with every request, and stays in the page's URL and links.
import { withTime } from "../support/timed-pages.js";

const inAddress = () => new URLSearchParams(location.search).get("at") ?? "";
/** Safari refuses more than 100 changes of address in ten seconds. */
const ADDRESS_PAUSE_MS = 200;

let shown = inAddress();
let pending: ReturnType<typeof setTimeout> | undefined;

/** Empty for now. */
export const shownTime = () => shown;
export const atShownTime = (address: string) => withTime(address, shown);

/** Names a page or a form, whatever instant it is shown at. */
export const timeless = (address: string) => withTime(address, "");

export function showTimeInAddresses(): void {
  clearTimeout(pending);
  pending = undefined;
  if (inAddress() !== shown) history.replaceState(history.state, "", atShownTime(location.href));
  for (const link of document.querySelectorAll("a[href^='/']:not([data-time])")) {
    const href = link.getAttribute("href") ?? "";
    const timed = atShownTime(href);
    if (timed !== href) link.setAttribute("href", timed);
  }
  for (const field of document.querySelectorAll<HTMLInputElement>("input[data-time]"))
    Object.assign(field, { value: shown, disabled: !shown });
}

export function chooseTime(at: string): void {
  shown = at;
  pending ??= setTimeout(showTimeInAddresses, ADDRESS_PAUSE_MS);
}
