// The time slider. Answers change only where a step begins, so the server is asked only when the thumb crosses one.
//
// The server sends `SliderFacts` with each drawing: `anchors` map times to places on the track, `steps` are the marks,
// and `holds` is the span of time for which the drawing is right. Everything else here is worked out from those.

import { placeOf, type SliderFacts, TRACK_LENGTH, timeAt } from "../support/time-scale.js";
import { timeText } from "../support/timed-pages.js";
import { closest, find, opensElsewhere } from "./dom.js";
import { Draft, showFailure } from "./draft.js";
import { Pacer } from "./pacer.js";
import { fetchFragment, patch, refreshLive } from "./regions.js";
import { chooseTime, shownTime, showTimeInAddresses, timeless } from "./time-state.js";

const SNAP_PIXELS = 10;
const ROUND_TIMES = [3_600_000, 60_000, 1000, 1];
const STOPS_BY_KEY: Record<string, number> = {
  ArrowRight: 1,
  ArrowUp: 1,
  ArrowLeft: -1,
  ArrowDown: -1,
  PageUp: 5,
  PageDown: -5,
  End: Infinity,
  Home: -Infinity,
};

const pacer = new Pacer();
/** Undefined for now, which moves on by itself. */
let chosen: number | undefined;
let isDragging = false;
let isCatchingUp = false;

const slider = () => document.getElementById("time-slider");
const factsOf = (root: HTMLElement): SliderFacts => JSON.parse(root.dataset.facts ?? "");
const isThumb = (target: EventTarget | null): target is HTMLInputElement =>
  target instanceof HTMLInputElement && target.id === "time-thumb";

/** As the server writes it: "11 Jan 2027, 09:00", with seconds only if there are any. */
function labelOf(instant: number, timeZone: string): string {
  const parts = new Intl.DateTimeFormat("en-US", {
    timeZone,
    dateStyle: "medium",
    timeStyle: "medium",
    hourCycle: "h23",
  });
  const { day, month, year, hour, minute, second } = Object.fromEntries(
    parts.formatToParts(instant).map(({ type, value }) => [type, value]),
  );
  return `${day} ${month} ${year}, ${hour}:${minute}${second === "00" ? "" : `:${second}`}`;
}

function draw(root: HTMLElement): void {
  const { anchors, steps, now, zone, holds } = factsOf(root);
  const time = chosen ?? now;
  const [label, place] = [labelOf(time, zone), String(placeOf(anchors, time))];
  const thumb = find<HTMLInputElement>(root, "#time-thumb");
  const isStep = [...steps, ...holds].includes(time);
  thumb.value = place;
  thumb.setAttribute("aria-valuetext", chosen === undefined ? "Now" : `${label}${isStep ? ", a step begins" : ""}`);
  for (const line of root.querySelectorAll("line")) for (const end of ["x1", "x2"]) line.setAttribute(end, place);
  for (const each of document.querySelectorAll("#time-slider, #time-notice")) {
    each.classList.toggle("not-now", chosen !== undefined);
    find(each, "[data-time-label]").textContent = label;
  }
}

function isOutOfDate(): boolean {
  const root = slider();
  if (!root) return false;
  const { holds, now } = factsOf(root);
  const time = chosen ?? now;
  return time < (holds[0] ?? -Infinity) || time >= (holds[1] ?? Infinity);
}

const versionIn = (page: Document) => page.querySelector<HTMLInputElement>("form[data-draft] [name=version]")?.value;

/** The rules around a draft say which step is in force. An editor's preview comes without them. */
async function redrawBeside(draft: Draft, signal: AbortSignal): Promise<void> {
  const editing = document.getElementById("editing");
  const [drafted, saved] = await Promise.all([
    draft.preview(),
    editing && fetchFragment(location.href, "live", signal),
  ]);
  const page = saved ?? drafted;
  if (!page || editing !== document.getElementById("editing") || versionIn(page) !== versionIn(document)) return;
  for (const rule of document.querySelectorAll("#editor .rule[id]")) patch(rule, page);
}

async function redraw(signal: AbortSignal): Promise<void> {
  const region = slider()?.closest("#preview, #time");
  if (!region) return;
  const draft = Draft.around(region);
  try {
    await (draft ? redrawBeside(draft, signal) : refreshLive(location.href));
  } catch (error) {
    showFailure(region, `This page is out of date. ${(error as Error).message}`);
    // Below the slider, so that the track does not move during a drag.
    slider()?.after(find(region, ".failure"));
  }
}

/** One request at a time, and none is cancelled: a picture a moment old is better than a frozen one. */
async function catchUp(): Promise<void> {
  if (isCatchingUp) return;
  isCatchingUp = true;
  let asked: string | undefined;
  while (isOutOfDate() && asked !== shownTime()) {
    await pacer.inTurn((signal) => {
      asked = shownTime();
      return redraw(signal);
    });
  }
  isCatchingUp = false;
}

function moveTo(root: HTMLElement, time: number): void {
  chosen = time === factsOf(root).now ? undefined : time;
  chooseTime(chosen === undefined ? "" : timeText(chosen));
  draw(root);
  if (!isDragging) showTimeInAddresses();
  void catchUp();
}

/** A mark near the thumb, or else a round time that is. */
function timeUnder(thumb: HTMLInputElement, { anchors, steps, now }: SliderFacts): number {
  const place = thumb.valueAsNumber;
  const pixelsTo = (time: number) => (Math.abs(placeOf(anchors, time) - place) * thumb.clientWidth) / TRACK_LENGTH;
  const [nearest = now] = [now, ...steps].sort((a, b) => pixelsTo(a) - pixelsTo(b));
  // A screen reader nudges the value with no pointer, and would never get away from a mark that held on.
  if (pixelsTo(nearest) <= (isDragging ? SNAP_PIXELS : 0.5)) return nearest;
  const exact = timeAt(anchors, place);
  const rounded = ROUND_TIMES.map((unit) => Math.round(exact / unit) * unit);
  return rounded.find((time) => pixelsTo(time) <= 2) ?? Math.round(exact);
}

function stopAfter(count: number, { anchors, holds, now }: SliderFacts): number {
  const time = chosen ?? now;
  const stops = new Set([...anchors.map((anchor) => anchor.time), ...holds.filter((each) => each !== null)]);
  const ahead = [...stops].filter((stop) => (stop - time) * Math.sign(count) > 0);
  ahead.sort((a, b) => Math.abs(a - time) - Math.abs(b - time));
  return ahead.slice(0, Math.abs(count)).at(-1) ?? time;
}

function endDrag(): void {
  if (isDragging) showTimeInAddresses();
  isDragging = false;
}

function onThumb(event: Event): void {
  const root = slider();
  if (!root || !isThumb(event.target)) return;
  // The editor around the slider would take this for a change to its form.
  if (event.type === "input" || event.type === "change") event.stopPropagation();
  if (event.type === "pointerdown") isDragging = true;
  if (event.type === "input") moveTo(root, timeUnder(event.target, factsOf(root)));
  const count = event instanceof KeyboardEvent && !event.altKey && !event.metaKey && STOPS_BY_KEY[event.key];
  if (!count) return;
  event.preventDefault();
  moveTo(root, stopAfter(count, factsOf(root)));
}

function backToNow(event: MouseEvent): void {
  const link = closest(event.target, "[data-back-to-now]");
  if (!link) return;
  const root = slider();
  // An editor may have been opened or closed since the link was drawn.
  link.setAttribute("href", timeless(location.href));
  if (!root || opensElsewhere(event)) return;
  event.preventDefault();
  moveTo(root, factsOf(root).now);
  find<HTMLElement>(root, "#time-thumb").focus({ preventScroll: true });
}

export function watchTime(): void {
  const asked = document.getElementById("time-notice")?.dataset.instant;
  if (asked === undefined) return;
  chosen = asked ? Number(asked) : undefined;
  const follow = () => {
    const root = slider();
    if (root) draw(root);
    // A reply carries the time that it was asked for, and the thumb may have moved since.
    if (!isDragging && (root || shownTime())) showTimeInAddresses();
    void catchUp();
  };
  follow();
  document.addEventListener("patched", follow);
  for (const name of ["pointerdown", "input", "change", "keydown"]) document.addEventListener(name, onThumb, true);
  for (const name of ["pointerup", "touchend", "blur"]) window.addEventListener(name, endDrag);
  document.addEventListener("click", backToNow);
}
