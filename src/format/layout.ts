// Where each value is written in a text.
import type { Work } from "../support/work.js";
import type { Path } from "./errors.js";
import { JSON_TOKEN, keyIn } from "./json-text.js";

const TOKENS_PER_PAUSE = 5000;

export interface Layout {
  /** Of its key, or of the value itself where it has none. */
  offset: number;
  /** Of the value. */
  start: number;
  parts?: Map<string, Layout> | Layout[];
}

export function partOf({ parts }: Layout, step: string | number): Layout | undefined {
  return Array.isArray(parts) ? parts[Number(step)] : parts?.get(String(step));
}

/** That of the value at `path`, or if it is missing, of what should hold it. */
export function layoutAt(root: Layout, path: Path): Layout {
  let layout = root;
  for (const step of path) {
    const part = partOf(layout, step);
    if (!part) break;
    layout = part;
  }
  return layout;
}

export interface JsonLayout extends Layout {
  /** Each key that an object has had before. As in parsing, the last one counts. */
  repeats: { key: string; offset: number }[];
}

/** For JSON or JSON5 that is known to parse. */
export function* layoutOfJson(text: string): Work<JsonLayout> {
  const top: Layout[] = [];
  const open: NonNullable<Layout["parts"]>[] = [top];
  const repeats: JsonLayout["repeats"] = [];
  let entry: Layout | undefined;
  let count = 0;
  for (const { 0: token, index: offset } of text.matchAll(JSON_TOKEN)) {
    if (++count % TOKENS_PER_PAUSE === 0) yield;
    const parts = open.at(-1);
    if (!parts || token.startsWith("/") || token === "," || token === ":") continue;
    if (token === "}" || token === "]") open.pop();
    else if (!entry && !Array.isArray(parts)) {
      const key = keyIn(token);
      if (parts.has(key)) repeats.push({ key, offset });
      entry = { offset, start: offset };
      parts.set(key, entry);
    } else {
      const value = entry ?? { offset, start: offset };
      [value.start, entry] = [offset, undefined];
      if (Array.isArray(parts)) parts.push(value);
      if (token !== "{" && token !== "[") continue;
      value.parts = token === "{" ? new Map() : [];
      open.push(value.parts);
    }
  }
  return { offset: 0, start: 0, ...top[0], repeats };
}
