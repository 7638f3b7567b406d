// Is there a value for one input that gives each of its tests the wanted result?
//
// Values that a person would write are tried first, since there usually is one. Showing that there is none goes type by
// type. A missing input, the booleans and the empty text are simply tried. Other texts are ruled out by any one group of
// the tests: a list of allowed values is gone through, an order is tried on each of its pieces, and text tests and
// patterns are run as automata. Leaving tests out can only turn "none" into "unknown", and every value that is found
// has been put to the engine's own tests.

import { OPERATORS } from "../../engine/operators.js";
import { foldText } from "../../engine/values.js";
import type { Scalar } from "../../support/json.js";
import { memoize } from "../../support/memoize.js";
import { groupBy, isScalar } from "../../support/records.js";
import { sizeOf, stepsToTest, weightOf } from "../config/cost.js";
import { SHAPES } from "../model/config-model.js";
import type { Form, Test, TextForm } from "../model/model.js";
import { candidatesFor, valuesNear, variationsOf } from "./candidates.js";
import { spellingsOf } from "./letter-case.js";
import { type Atom, contextWith, type EdgeAtom, type TestAtom } from "./logic.js";
import { numbersAround, textsAround, UNREADABLE } from "./representatives.js";
import { findText, type Spend, type WantedText } from "./text-search.js";

/** An atom, and how it has to come out. */
export interface Literal<Kind extends Atom = Atom> {
  atom: Kind;
  holds: boolean;
}
type TestLiteral = Literal<TestAtom>;

/** A missing input is found as undefined. */
export type Found = { value: unknown };
export type Outcome = Found | "none" | "unknown";

/** A range that can be hit is missed about once in e to the power of this. */
const PATIENCE = 12;
const STEPS = { toHash: 20, toAskAnotherEngine: 150 };
const MOST_SPELLINGS = 256;

const formOf = ({ atom }: TestLiteral) => atom.test.form;
function numberBoundsOf({ atom }: TestLiteral): readonly number[] | undefined {
  const { form } = atom.test;
  return (
    form?.numberBounds ?? (form?.kind === "order" && form.scale === "number" ? form.bounds.map(Number) : undefined)
  );
}
const tellsNumbers = (literal: TestLiteral) => formOf(literal)?.numberBounds ?? formOf(literal)?.isOpenForNumbers;
const isNegated = (form: Form | undefined) => form?.kind === "text" && form.negated;
/** For `NotIsOneOf` to hold, none of its values may be found. */
const mustPass = (literal: TestLiteral) => literal.holds !== isNegated(formOf(literal));
const weightOfTest = memoize((test: Test) => test.like && weightOf(test.like));
const setOf = memoize(({ values }: TextForm) => new Set(values));

/** Where a test's form alone gives its result for a value. Another engine may go through a long list item by item. */
export function holdsByList({ form }: Test, value: unknown): boolean | undefined {
  const isPlain = form?.kind === "text" && form.match === "whole" && form.mindsCase && typeof value === "string";
  return isPlain ? setOf(form).has(value) !== form.negated : undefined;
}

function mindsSpelling(form: Form | undefined): boolean {
  if (!form) return true;
  if (form.kind === "text") return form.mindsCase;
  return form.kind === "order" && (form.scale === "version" || !form.pattern);
}

/** The share of users whom these edges leave, taking different hashes to be independent. */
export function shareWithin(literals: readonly Literal[]): number {
  const edges = literals.filter((literal): literal is Literal<EdgeAtom> => "hash" in literal.atom);
  return [...groupBy(edges, ({ atom }) => atom.hash.id).values()].reduce((share, some) => {
    const end = Math.min(1, ...some.filter(({ holds }) => holds).map(({ atom }) => atom.edge));
    const start = Math.max(0, ...some.filter(({ holds }) => !holds).map(({ atom }) => atom.edge));
    return share * Math.max(0, end - start);
  }, 1);
}

export class InputSolver {
  private readonly tests: TestLiteral[];
  private readonly edges: Literal[];
  /** The key is text that is not empty. */
  private readonly isKey: boolean;
  /** Without a value the key would decide, and any key can be given as the value just as well. */
  private readonly needsValue: boolean;

  constructor(
    private readonly input: string,
    literals: readonly Literal[],
    private readonly spend: Spend,
  ) {
    this.tests = literals.filter((literal): literal is TestLiteral => "test" in literal.atom);
    this.edges = literals.filter(({ atom }) => "hash" in atom);
    this.isKey = input === "key";
    this.needsValue =
      literals.length > 0 && literals.every(({ atom }) => ("test" in atom ? atom.test : atom.hash).hasFallback);
  }

  private passes(value: unknown, tests = this.tests): boolean {
    if (this.needsValue && (value ?? "") === "") return false;
    const [size, context] = [sizeOf(value), contextWith([[this.input, value]])];
    return tests.every(({ atom, holds }) => {
      const { like, text } = atom.test;
      const isListed = holdsByList(atom.test, value);
      if (isListed !== undefined) {
        this.spend(5);
        return isListed === holds;
      }
      this.spend(
        (like ? stepsToTest(like, size, weightOfTest(atom.test)) : 5) +
          (text === undefined ? 0 : STEPS.toAskAnotherEngine),
      );
      return atom.holds(context) === holds;
    });
  }

  private isPlaced(value: unknown): boolean {
    const context = contextWith([[this.input, value]]);
    return this.edges.every(({ atom, holds }) => {
      this.spend(STEPS.toHash);
      return atom.holds(context) === holds;
    });
  }

  /** Whether a value meets every literal, the edges of splits included. */
  fits = (value: unknown) => this.passes(value) && this.isPlaced(value);

  private firstOf(values: Iterable<unknown>, isGood = (value: unknown) => this.passes(value)): Found | undefined {
    for (const given of values) {
      const value = this.isKey && isScalar(given) ? String(given) : given;
      if ((!this.isKey || (value && typeof value === "string")) && isGood(value)) return { value };
    }
    return undefined;
  }

  private *candidates(): Generator<Scalar> {
    if (this.isKey) yield "example";
    for (const { atom } of this.tests) if (atom.test.literals) yield* valuesNear(atom.test.literals);
    yield* candidatesFor(
      this.tests.flatMap(({ atom: { test }, holds }) =>
        test.like ? { condition: test.like, passes: holds !== OPERATORS[test.like.operator].negated } : [],
      ),
    );
  }

  /** One value or none at all. A split's edges count only where there are few values to try. */
  oneValue(mustExist = false): Outcome {
    if (shareWithin(this.edges) === 0) return "none";
    const [listed] = this.tests
      .flatMap((literal) => {
        const form = formOf(literal);
        return form?.kind === "text" && form.match === "whole" && mustPass(literal) ? { form, literal } : [];
      })
      .sort(
        (a, b) => Number(b.form.mindsCase) - Number(a.form.mindsCase) || a.form.values.length - b.form.values.length,
      );
    const natural = listed ? undefined : this.firstOf(this.candidates());
    const missing = natural ?? (mustExist ? undefined : this.firstOf([undefined], this.fits));
    if (missing) return missing;
    const text = listed ? this.amongListed(listed.literal, listed.form) : this.text();
    if (typeof text === "object" || this.isKey) return text;
    const coversNumbers = listed ? !listed.form.numberBounds : !this.tests.some(tellsNumbers);
    const number = coversNumbers ? text : this.number();
    if (typeof number === "object") return number;
    return this.firstOf([true, false, ""], this.fits) ?? (text === "none" ? number : "unknown");
  }

  private amongListed({ atom }: TestLiteral, { mindsCase }: TextForm): Outcome {
    const caseless = this.withForm("text").filter(({ form }) => !form.mindsCase);
    const needsSpellings = !mindsCase && (this.edges.length > 0 || this.tests.map(formOf).some(mindsSpelling));
    let isComplete = true;
    for (const value of atom.test.like?.values ?? []) {
      const text = String(value);
      if (!this.passes(text, caseless)) continue;
      const spellings = needsSpellings ? spellingsOf(foldText(text), MOST_SPELLINGS) : [];
      const asNumber = String(Number(text)) === text.toLowerCase() ? [Number(text)] : [];
      const found = this.firstOf(
        new Set([value, text, ...asNumber, text.toLowerCase(), text.toUpperCase(), ...(spellings ?? [])]),
        this.fits,
      );
      if (found) return found;
      isComplete &&= spellings !== undefined;
    }
    return isComplete ? "none" : this.text();
  }

  private withForm<Kind extends Form["kind"]>(kind: Kind) {
    return this.tests.flatMap((literal) => {
      const form = formOf(literal);
      return form?.kind === kind ? { ...literal, form: form as Extract<Form, { kind: Kind }> } : [];
    });
  }

  /** Any text but the empty one. "none" may rely on its having this shape. */
  private text(shape?: TextForm): Outcome {
    if (!this.passes(UNREADABLE, this.withForm("type"))) return "none";
    const wanted: WantedText[] = this.withForm("text").map((literal) => ({
      form: literal.form,
      passes: mustPass(literal),
    }));
    if (shape) wanted.push({ form: shape, passes: true });
    const inOrder: string[] = [];
    for (const tests of groupBy(this.withForm("order"), ({ form }) => `${form.scale} ${form.dialect}`).values()) {
      const passing = textsAround(tests.map(({ form }) => form))?.filter((text) => this.passes(text, tests));
      if (passing?.length === 0) return "none";
      inOrder.push(...(passing ?? []));
      const pattern = tests.find(({ holds, form }) => holds && form.pattern)?.form.pattern;
      if (pattern) wanted.push({ form: pattern, passes: true });
    }
    const ordered = this.firstOf(inOrder);
    if (ordered) return ordered;
    const found = wanted.length > 0 ? findText(wanted, this.spend) : { text: "" };
    if (typeof found === "string") return found;
    const { text } = found;
    const mixed = inOrder.flatMap((start) =>
      ["", ".", ".0", "0", "-", "+"].flatMap((glue) => [start + glue + text, text + glue + start]),
    );
    return (
      this.firstOf([...(/^[@.]/.test(text) ? [`someone${text}`] : []), text, ...mixed].filter(Boolean)) ?? "unknown"
    );
  }

  /** For an engine that tells numbers from their texts. */
  private number(): Outcome {
    const numeric = this.tests.filter(numberBoundsOf);
    const bounds = new Set(numeric.flatMap((literal) => numberBoundsOf(literal) ?? []));
    const passing = numbersAround([...bounds]).filter((each) => this.passes(each, numeric));
    const found = this.firstOf(passing);
    if (found) return found;
    // A bound is one number, where a gap is many.
    if (passing.every((each) => bounds.has(each))) return "none";
    const asText = new InputSolver(
      this.input,
      this.tests.filter((literal) => !numeric.includes(literal) && !tellsNumbers(literal)),
      this.spend,
    );
    return asText.text(SHAPES.number) === "none" ? "none" : "unknown";
  }

  /** A list, or else an object. */
  severalValues(): Outcome {
    if (this.isKey || shareWithin(this.edges) === 0) return "none";
    const asOne = this.tests.filter((literal) => formOf(literal)?.onList === "as-one");
    if (asOne.length > 0 && new InputSolver(this.input, asOne, this.spend).oneValue() === "none") return "none";
    const list = this.list();
    if (typeof list === "object") return list;
    const objects = [{}, { a: 1 }].filter((object) => this.passes(object, this.tests.filter(formOf)));
    return this.firstOf(objects) ?? (objects.length === 0 ? list : "unknown");
  }

  /** An item for each test that has to pass, none of which passes one that must not. */
  private list(): Outcome {
    const alike = this.tests.filter((literal) => formOf(literal)?.onList === "alike");
    if (!this.passes([], alike) && !this.passes([UNREADABLE], alike)) return "none";
    const byItem = this.tests.filter((literal) => formOf(literal)?.onList === "any-item");
    const barred = byItem.filter((literal) => !mustPass(literal));
    const items = byItem
      .filter(mustPass)
      .map((literal) => new InputSolver(this.input, [literal, ...barred], this.spend).oneValue(true));
    if (items.includes("none")) return "none";
    const others = this.tests.filter((literal) => !alike.includes(literal) && !byItem.includes(literal));
    const hintsOf = (literals: TestLiteral[]) =>
      literals
        .flatMap(({ atom: { test } }) => test.like?.values ?? test.literals ?? [])
        .filter(isScalar)
        .slice(0, 30);
    const list = [
      ...new Set([
        ...items.flatMap((item) => (typeof item === "object" ? [item.value] : [])),
        ...hintsOf(others.filter(({ holds }) => holds)),
      ]),
    ];
    const lone = valuesNear(hintsOf(others)).map((value) => [value]);
    return this.firstOf([list.length > 0 ? list : [UNREADABLE], [], ...lone]) ?? "unknown";
  }

  /** A value like `found` that also falls within the edges. `preferred` is tried first. */
  placed(found: Found, preferred?: string): Found | undefined {
    const models = [...(preferred !== undefined && this.passes(preferred) ? [preferred] : []), found.value];
    if (this.isPlaced(models[0])) return { value: models[0] };
    const varied = (model: unknown) =>
      isScalar(model) ? variationsOf(model).find((vary) => this.passes(vary(1)) && this.passes(vary(987))) : undefined;
    let vary = models.map(varied).find(Boolean);
    for (const candidate of vary ? [] : [found.value, ...this.candidates()]) {
      if (this.firstOf([candidate], this.fits)) return this.firstOf([candidate]);
      vary ??= varied(candidate);
    }
    for (let count = 1; vary && count <= PATIENCE / shareWithin(this.edges); count++) {
      if (this.isPlaced(vary(count)) && this.passes(vary(count))) return { value: vary(count) };
    }
    const spellings =
      typeof found.value === "string" ? spellingsOf(foldText(found.value).slice(0, 8), MOST_SPELLINGS) : [];
    return this.firstOf(
      [undefined, ...(spellings ?? []).map((start) => start + String(found.value).slice(8))],
      this.fits,
    );
  }
}
