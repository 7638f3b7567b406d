// A value in a file, which knows where it is written. Places are worked out only when one is asked for.
import { formatPath, type Issue, type Path } from "../format/errors.js";
import { type JsonLayout, type Layout, layoutAt, layoutOfJson } from "../format/layout.js";
import { Lines, type Position } from "../format/positions.js";
import { once } from "../support/memoize.js";
import { isRecord, own } from "../support/records.js";
import { finish } from "../support/work.js";

const DEEPEST = 200;

/** The whole file, or a document that it holds as text. */
export interface Source {
  text: string;
  /** In the whole file. */
  positionAt(offset: number): Position;
}

export function fileSource(text: string): Source {
  const lines = new Lines(text);
  return { text, positionAt: (offset) => lines.positionAt(offset) };
}

/** The character at an offset in double quotes, and how long it is written. Other escapes give no character. */
function unescaped(text: string, offset: number): [character: string, length: number] {
  const [first = "", second = ""] = [text[offset], text[offset + 1]];
  if (first !== "\\") return [first, 1];
  if (second === "u") return [String.fromCharCode(Number.parseInt(text.slice(offset + 2, offset + 6), 16)), 6];
  return ['"\\/'.includes(second) ? second : "", 2];
}

/** Where each character of a text value is written. Quotes, escapes and indents only add to what is visible in it. */
function offsetsOf(value: string, text: string, start: number): Uint32Array {
  const isEscaped = text[start] === '"';
  const offsets = new Uint32Array(value.length + 1);
  let offset = /[|>]/.test(text[start] ?? "") ? text.indexOf("\n", start) : start + Number(isEscaped);
  for (let index = 0; index <= value.length; index++) {
    const wanted = value[index] ?? "";
    offsets[index] = offset;
    for (let isFound = wanted <= " " || wanted > "~"; !isFound && offset < text.length; ) {
      const [character, length] = isEscaped ? unescaped(text, offset) : [text[offset], 1];
      offsets[index] = offset;
      offset += length;
      isFound = character === wanted;
    }
  }
  return offsets;
}

export class Written<Root extends Layout = Layout> {
  constructor(
    readonly value: unknown,
    readonly source: Source,
    readonly rootLayout: () => Root,
    readonly path: Path = [],
  ) {}

  /** Where there is no such value, its place is that of what should hold it. */
  at(...steps: Path): Written<Root> {
    const value = steps.reduce(
      (parent, step) =>
        Array.isArray(parent) ? parent[Number(step)] : isRecord(parent) ? own(parent, String(step)) : undefined,
      this.value,
    );
    return new Written(value, this.source, this.rootLayout, [...this.path, ...steps]);
  }

  /** The entries of an object, or the items of a list. */
  get parts(): Written<Root>[] {
    const { value } = this;
    const steps = Array.isArray(value) ? [...value.keys()] : isRecord(value) ? Object.keys(value) : [];
    return steps.map((step) => this.at(step));
  }

  /** The first value, of this one and all that it holds, that passes a test. */
  find(test: (value: unknown) => boolean): Written<Root> | undefined {
    const [waiting, seen]: [Written<Root>[], Set<unknown>] = [[this], new Set()];
    for (let next = waiting.pop(); next; next = waiting.pop()) {
      if (test(next.value)) return next;
      // An alias can stand for what holds it.
      if (!seen.has(next.value) && next.path.length < DEEPEST)
        for (const part of next.parts.reverse()) waiting.push(part);
      seen.add(next.value);
    }
    return undefined;
  }

  /** Its key, or its place in a list. */
  get name(): string {
    return String(this.path.at(-1) ?? "");
  }

  get layout(): Layout {
    return layoutAt(this.rootLayout(), this.path);
  }

  get position(): Position {
    return this.source.positionAt(this.layout.offset);
  }

  issue(message: string, path = this.path): Issue {
    return { path: formatPath(path), message, ...this.position };
  }

  /** For a value that is the text of another document. */
  asSource(): Source {
    const { source } = this;
    const text = String(this.value);
    const offsets = once(() => offsetsOf(text, source.text, this.layout.start));
    return { text, positionAt: (offset) => source.positionAt(offsets()[Math.min(offset, text.length)] ?? 0) };
  }
}

/** `value` is what the source's JSON or JSON5 parses to. */
export function writtenAsJson(value: unknown, source: Source): Written<JsonLayout> {
  return new Written(
    value,
    source,
    once(() => finish(layoutOfJson(source.text))),
  );
}
