// Recolours the picture while a split's weights are dragged, without waiting for the server.
//
// A user's bucket does not depend on the weights. So each reply gives the bucket of every cell that the split decides
// (`data-bucket`), and the users per bucket behind every count (`data-tally`), and new weights need only new ranges.

import { BUCKETS, bucketRanges } from "../engine/buckets.js";
import type { Tally } from "../support/picture-state.js";
import { create } from "./dom.js";

interface Look {
  tone: string;
  mark: string;
}

/** Finds a bucket's variant, counting from 0. Undefined unless the form holds a whole split. */
function splitIn(form: HTMLFormElement, shownStep: string | undefined): ((bucket: number) => number) | undefined {
  const typed = new FormData(form);
  // Of a schedule's steps, only the one that the picture shows may colour it.
  const prefix = typed.get("serve") === "schedule" ? `step-${shownStep}-` : "";
  if (typed.get(`${prefix}serve`) !== "distribution") return undefined;
  const fields = [...form.querySelectorAll<HTMLInputElement>(`[name^=${prefix}weight-]`)];
  const ranges = bucketRanges(fields.map(({ value }) => Number(value.replace(",", "."))));
  if (ranges.at(-1)?.end !== BUCKETS || ranges.some(({ start, end }) => end < start)) return undefined;
  return (bucket) => ranges.findIndex(({ end }) => bucket < end);
}

function showCounts(holder: Element, counts: number[], looks: Look[]): void {
  const total = counts.reduce((sum, count) => sum + count, 0);
  const segments = counts.flatMap((count, position) => {
    const segment = create("span", { className: looks[position]?.tone });
    segment.style.flexGrow = String(count);
    return count > 0 ? [segment] : [];
  });
  holder.querySelector(".bar")?.replaceChildren(...segments);
  holder.querySelectorAll<HTMLElement>("[data-count]").forEach((entry, position) => {
    entry.dataset.count = (counts[position] ?? 0).toLocaleString("en-US");
  });
  holder.querySelectorAll(".legend li, .counts > span").forEach((entry, position) => {
    const count = counts[position] ?? 0;
    const [number, percent] = [entry.querySelector("b")?.firstChild, entry.querySelector("b ~ .muted")];
    if (number) number.nodeValue = count.toLocaleString("en-US");
    if (percent) percent.textContent = `(${Math.round((1000 * count) / total) / 10}%)`;
  });
}

/** False where only the server can tell. */
export function recolour(root: Element, form: HTMLFormElement): boolean {
  const described = root.querySelector<HTMLElement>("[data-looks]")?.dataset.looks;
  const variantAt = splitIn(form, root.querySelector<HTMLElement>("[data-shown-step]")?.dataset.shownStep);
  if (!described || !variantAt) return false;
  const looks: Look[] = JSON.parse(described);
  for (const cell of root.querySelectorAll<HTMLElement>("[data-bucket]")) {
    const [bucket = 0, was] = (cell.dataset.bucket ?? "").split(" ").map(Number);
    const position = variantAt(bucket);
    const look = looks[position];
    if (!look) continue;
    for (const { tone } of looks) cell.classList.toggle(tone, tone === look.tone);
    cell.classList.toggle("changed", position + 1 !== was);
    if (cell.dataset.mark !== undefined) cell.dataset.mark = look.mark;
  }
  for (const holder of root.querySelectorAll<HTMLElement>("[data-tally]")) {
    const { fixed: counts, buckets }: Tally = JSON.parse(holder.dataset.tally ?? "");
    for (const [bucket, users] of buckets) counts[variantAt(bucket)] = (counts[variantAt(bucket)] ?? 0) + users;
    showCounts(holder, counts, looks);
  }
  return true;
}
