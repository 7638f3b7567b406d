// Our users as LaunchDarkly's contexts, and its attributes as our inputs.
import type { Context } from "../../engine/types.js";
import { getOrAdd, isRecord, isScalar } from "../../support/records.js";
import { nested } from "../kit/nested.js";
import { referenceTo, type SdkContext, sdkContext } from "./engine.js";
import type { Clause, Flag, Segment } from "./schema.js";

export const USER = "user";
const isKind = (name: unknown): name is string =>
  typeof name === "string" && /^[\w.-]+$/.test(name) && name !== "kind" && name !== "multi";

/** An attribute as a flag names it. */
export interface Attribute {
  name: string;
  kind: string | undefined;
}

export const isKindClause = ({ op, attribute = "", contextKind }: Clause) =>
  op !== "segmentMatch" && referenceTo(attribute, contextKind).isKind;

function attributesIn(part: Flag | Segment): Attribute[] {
  const clauses = part.rules.flatMap(({ clauses = [] }) => clauses).filter(({ op }) => op !== "segmentMatch");
  const others =
    "variations" in part
      ? [
          ...part.targets,
          ...part.contextTargets,
          ...[...part.rules, part.fallthrough].flatMap((each) => each?.rollout ?? []),
        ]
      : [
          ...part.includedContexts,
          ...part.excludedContexts,
          { contextKind: part.unboundedContextKind },
          ...part.rules.map((rule) => ({ ...rule, contextKind: rule.rolloutContextKind })),
        ];
  return [
    ...clauses.map(({ attribute = "", contextKind }) => ({ name: attribute, kind: contextKind })),
    ...clauses
      .filter(isKindClause)
      .flatMap(({ values }) => values.filter(isKind).map((kind) => ({ name: "key", kind }))),
    ...others.map((each) => ({ name: ("bucketBy" in each && each.bucketBy) || "key", kind: each.contextKind })),
  ];
}

export class Contexts {
  /** Beside the user. */
  readonly kinds: string[];
  /** Names with a dot that the file reads as they are, and not as paths. */
  private readonly dotted = new Set<string>();
  private last: { context: Context; given: SdkContext } | undefined;

  constructor(parts: (Flag | Segment)[]) {
    const attributes = parts.flatMap(attributesIn);
    const kinds = new Set(attributes.map(({ kind }) => kind).filter(isKind));
    this.kinds = [...kinds].filter((kind) => kind !== USER);
    for (const { name, kind } of attributes) {
      const [only = "", ...deeper] = referenceTo(name, kind).components;
      if (only.includes(".") && deeper.length === 0) this.dotted.add(only);
    }
  }

  /** The kind that an input belongs to, and its name there. */
  private split(input: string): [kind: string, name: string] {
    const kind = input.includes(".") && [USER, ...this.kinds].find((each) => input.startsWith(`${each}.`));
    return kind ? [kind, input.slice(kind.length + 1)] : [USER, input];
  }

  inputOf({ name, kind }: Attribute): string {
    const path = referenceTo(name, kind).components.join(".");
    const isPlain = (kind ?? USER) === USER && this.split(path)[1] === path && path !== "targetingKey";
    return isPlain ? path : `${kind ?? USER}.${path}`;
  }

  sourcesOf = (input: string): [string, string?] =>
    input === "key" || this.split(input)[1] !== input ? [input] : [`${USER}.${input}`, input];

  /** A kind is there only if its key is, since a context without one is not valid. */
  asGiven(context: Context): Record<string, unknown> {
    const isPlain = (input: string) => !input.includes(".") && input !== "_meta" && typeof context[input] !== "object";
    // Most users are like this, and it is several times quicker.
    if (context.key !== undefined && Object.keys(context).every(isPlain))
      return { ...context, kind: USER, key: String(context.key) };
    const inputs = new Map<string, [string, unknown][]>([[USER, []]]);
    const prefixed: [string, unknown][] = [];
    for (const [input, value] of Object.entries(context)) {
      const isWhole = isRecord(value) && (input === USER || this.kinds.includes(input));
      if (isWhole)
        prefixed.push(...Object.entries(value).map(([name, part]): [string, unknown] => [`${input}.${name}`, part]));
      else if (this.split(input)[1] !== input) prefixed.push([input, value]);
      else inputs.get(USER)?.push([input, value]);
    }
    for (const [input, value] of prefixed) {
      const [kind, name] = this.split(input);
      getOrAdd(inputs, kind, () => []).push([name, value]);
    }
    const parts = [...inputs].flatMap(([kind, entries]) => {
      const {
        kind: _kind,
        _meta,
        ...attributes
      } = { ...nested(entries), ...Object.fromEntries(entries.filter(([name]) => this.dotted.has(name))) };
      const key = kind === USER ? context.key : attributes.key;
      return isScalar(key) && key !== "" ? [[kind, { ...attributes, key: String(key) }] as const] : [];
    });
    const [only, ...more] = parts;
    return only && more.length === 0 ? { kind: only[0], ...only[1] } : { kind: "multi", ...Object.fromEntries(parts) };
  }

  /** Every test and flag asks about one user before the next. */
  of(context: Context): SdkContext {
    if (this.last?.context !== context) this.last = { context, given: sdkContext(this.asGiven(context)) };
    return this.last.given;
  }
}
