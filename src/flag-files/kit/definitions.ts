// Reading one flag or segment of another tool's file, so that a fault in it leaves the rest working.
import { createHash } from "node:crypto";
import { z } from "zod";
import { formatPath, type Issue } from "../../format/errors.js";
import { once } from "../../support/memoize.js";
import type { Written } from "../written.js";

const DEEPEST = 100;

/** Tools write null for what is left out. */
export const optional = <Schema extends z.ZodType>(schema: Schema) =>
  schema.nullish().transform((value) => value ?? undefined);
export const listOf = <Schema extends z.ZodType>(schema: Schema) =>
  z
    .array(schema)
    .nullish()
    .transform((items) => items ?? []);

export const digestOf = (value: unknown) =>
  createHash("sha256")
    .update(JSON.stringify(value) ?? "")
    .digest("base64url");

/** Also true of a YAML alias that stands for what holds it. */
export function isTooDeep(value: unknown, depth = 0): boolean {
  if (typeof value !== "object" || !value) return false;
  return depth > DEEPEST || Object.values(value).some((part) => isTooDeep(part, depth + 1));
}

/** Thrown by an adapter for what it cannot make sense of. */
export class Unreadable extends Error {
  constructor(
    message: string,
    readonly path: readonly PropertyKey[] = [],
  ) {
    super(message);
  }
}

export function parsed<Schema extends z.ZodType>(schema: Schema, value: unknown): z.output<Schema> {
  const { data, error } = schema.safeParse(value);
  const [issue] = error?.issues ?? [];
  if (!issue) return data as z.output<Schema>;
  const place = formatPath(issue.path.filter((step) => typeof step !== "symbol"));
  throw new Unreadable(`${place && `${place}: `}${issue.message.replace(/^Invalid input: e/, "E")}.`, issue.path);
}

/** A flag or a segment, which is read when it is first needed. */
export class Definition<Read> {
  private readonly outcome: () => { value: Read } | { fault: Issue };
  readonly digest = once(() => digestOf(this.value ?? (isTooDeep(this.raw) ? this.written.source.text : this.raw)));

  constructor(
    /** "flag search" */
    readonly what: string,
    /** Where its rules are written. */
    readonly written: Written,
    read: () => Read,
    private readonly raw = written.value,
  ) {
    this.outcome = once(() => {
      try {
        if (isTooDeep(raw)) throw new Unreadable(`It is nested more than the limit of ${DEEPEST} levels deep.`);
        return { value: read() };
      } catch (error) {
        if (!(error instanceof Unreadable)) throw error;
        const { position } = written.at(...error.path.filter((step) => typeof step !== "symbol"));
        return { fault: { ...written.issue(`The ${what} cannot be read. ${error.message}`), ...position } };
      }
    });
  }

  /** Undefined if it cannot be read. */
  get value(): Read | undefined {
    const outcome = this.outcome();
    return "value" in outcome ? outcome.value : undefined;
  }

  get fault(): Issue | undefined {
    const outcome = this.outcome();
    return "fault" in outcome ? outcome.fault : undefined;
  }
}
