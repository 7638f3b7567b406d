// A grid is one tab stop, and the arrow keys move within it.

const GRID = "[data-cells]";
const CELL = "a[href]:not(.pager a), td > button, button.cell";
const linksIn = (root: Element) => [...root.querySelectorAll<HTMLElement>(CELL)];

function keepOneTabStop(grid: Element, wanted?: HTMLElement): void {
  const links = linksIn(grid);
  const stop = wanted ?? links.find((link) => link.getAttribute("tabindex") === "0") ?? links[0];
  for (const link of links) link.tabIndex = link === stop ? 0 : -1;
}

/** The link in the next row up or down that is nearest across. Rows are as drawn, since cells wrap. */
function verticalNeighbour(from: HTMLElement, candidates: HTMLElement[]): HTMLElement | undefined {
  const rowOf = (link: HTMLElement) => link.closest("tr") ?? link.offsetTop;
  const first = candidates.find((link) => rowOf(link) !== rowOf(from));
  if (!first) return undefined;
  const distance = (link: HTMLElement) =>
    Math.abs(link.getBoundingClientRect().left - from.getBoundingClientRect().left);
  return candidates.filter((link) => rowOf(link) === rowOf(first)).sort((a, b) => distance(a) - distance(b))[0];
}

function neighbour(from: HTMLElement, links: HTMLElement[], key: string): HTMLElement | undefined {
  const position = links.indexOf(from);
  if (key === "ArrowLeft") return links[position - 1];
  if (key === "ArrowRight") return links[position + 1];
  if (key === "ArrowUp") return verticalNeighbour(from, links.slice(0, position).reverse());
  if (key === "ArrowDown") return verticalNeighbour(from, links.slice(position + 1));
  return key === "Home" ? links[0] : key === "End" ? links.at(-1) : undefined;
}

export function watchCells(): void {
  const prepare = () => {
    for (const grid of document.querySelectorAll(GRID)) keepOneTabStop(grid);
    // With scripts, an explanation opens beside the picture.
    for (const link of document.querySelectorAll("#preview a[href^='/explain/'][target]:not([data-kept] a)"))
      link.removeAttribute("target");
  };
  prepare();
  document.addEventListener("patched", prepare);
  document.addEventListener("keydown", (event) => {
    const { target, key, altKey, metaKey } = event;
    const grid = target instanceof Element && target.matches(CELL) && !altKey && !metaKey ? target.closest(GRID) : null;
    const next = grid && neighbour(target as HTMLElement, linksIn(grid), key);
    if (!next) return;
    event.preventDefault();
    keepOneTabStop(grid, next);
    next.focus();
  });
}
