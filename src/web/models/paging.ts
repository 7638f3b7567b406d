import { withQuery } from "../urls.js";
import type { SignedIn } from "../visit.js";

/** One page of a list, chosen by a query parameter. The links keep the rest of the query. */
export function paged<Item>({ request, query }: SignedIn, items: readonly Item[], size: number, parameter = "page") {
  const pages = Math.max(1, Math.ceil(items.length / size));
  const number = Math.min(pages, Math.max(1, Math.floor(Number(query(parameter))) || 1));
  const kept = Object.fromEntries(Object.keys(request.query).map((name) => [name, query(name)]));
  const linkTo = (other: number) =>
    other >= 1 && other <= pages && withQuery(request.path, { ...kept, [parameter]: other });
  const start = (number - 1) * size;
  const shown = items.slice(start, start + size);
  const pager = pages > 1 && {
    first: start + 1,
    last: start + shown.length,
    total: items.length,
    previous: linkTo(number - 1),
    next: linkTo(number + 1),
  };
  return { items: shown, pager };
}

export type Pager = ReturnType<typeof paged>["pager"];
