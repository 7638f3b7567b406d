import { joinLines, splitLines } from "../format/value-lines.js";
import { component, find } from "./component.js";
import { type Advice, adviceAround, adviceOn, offerOperators } from "./input-advice.js";
import { offeredValues, pastedValues } from "./pasted-values.js";

const MOST_SHOWN = 60;

/**
 * Shows a condition's values as chips. The text area, one value a line, stays what the form sends: the chips, and
 * whatever is being typed as one more value.
 */
export const valueChips = component(() => {
  let root: HTMLElement;
  let known: Advice;
  const area = () => find<HTMLTextAreaElement>(root, "textarea");
  const entry = () => find<HTMLInputElement>(root, ".chip-box input");
  const input = () => find<HTMLInputElement>(root, "[name^=input-]");
  const operator = () => find<HTMLSelectElement>(root, "select");

  const state = {
    values: [] as string[],
    typed: "",
    /** The operator's kind. A "range" takes one value. */
    kind: "text",
    common: [] as [value: string, users: number][],
    isText: false,

    get suggestions(): string[] {
      return this.common.map(([value]) => value);
    },
    usersLabel: (users: number) => `${users.toLocaleString("en")} ${users === 1 ? "user" : "users"}`,
    /** The chips that stay. On an operator that takes one value, typing replaces it. */
    get kept(): string[] {
      return this.kind === "range" && this.values.length === 1 && this.typed ? [] : this.values;
    },
    get all(): string[] {
      return [...new Set(this.typed ? [...this.kept, this.typed] : this.kept)];
    },
    get shown(): string[] {
      return this.kept.slice(0, MOST_SHOWN);
    },
    get advice(): string {
      return this.kind === "range" ? "(just one)" : "(press Enter after each, or paste a list)";
    },
    get warning(): string {
      const { length } = this.all;
      return this.kind === "range" && length > 1 ? `This operator takes one value, and there are ${length}.` : "";
    },
    get offered(): string[] {
      return this.kind === "text" && !this.suggestions.includes(this.typed) ? offeredValues(this.typed) : [];
    },
    readCondition() {
      const { kind = "text", match } = operator().selectedOptions[0]?.dataset ?? {};
      this.kind = kind;
      const { common, domains } = adviceOn(known, input().value);
      this.common = match === "end" && domains.length > 0 ? domains : common;
    },
    readArea() {
      this.values = splitLines(area().value, this.kind === "pattern");
      this.typed = entry().value = "";
    },
    write() {
      this.typed = entry().value.trim();
      area().value = joinLines(this.all);
      area().dispatchEvent(new Event("input", { bubbles: true }));
    },
    commit() {
      this.typed = entry().value.trim();
      if (!this.typed) return;
      this.values = this.all;
      entry().value = "";
      this.write();
    },
    add(added: string[]) {
      const replaces = this.kind === "range" && this.values.length === 1 && added.length === 1;
      this.values = [...new Set(replaces ? added : [...this.values, ...added])];
      this.write();
      entry().focus();
    },
    splitTyped() {
      entry().value = "";
      this.add(this.offered);
    },
    remove(position: number) {
      this.values.splice(position, 1);
      this.write();
      entry().focus();
    },
    toggleText() {
      this.readArea();
      this.isText = !this.isText;
      if (!this.isText) this.write();
    },
  };
  type State = typeof state;

  return Object.assign(state, {
    init(this: State & { $el: HTMLElement }) {
      root = this.$el;
      known = adviceAround(root);
      this.readCondition();
      this.readArea();
      if (this.values.length > 0) area().value = joinLines(this.values);
      input().addEventListener("input", () => {
        offerOperators(operator(), known, adviceOn(known, input().value).suited);
        this.readCondition();
      });
      operator().addEventListener("input", () => {
        // First, so that the new operator cannot make what was typed replace a chip.
        this.commit();
        this.readCondition();
      });
      // The error summary links to the text area, which is hidden behind the chips.
      document.querySelector(`#errors a[href="#${area().id}"]`)?.setAttribute("href", `#${entry().id}`);
    },
    entry: {
      "@input"(this: State, { inputType }: InputEvent) {
        const isPicked = inputType === "insertReplacementText";
        if (isPicked) this.commit();
        else this.write();
      },
      "@keydown.enter"(this: State, event: KeyboardEvent) {
        if (entry().value === "" || event.isComposing) return;
        event.preventDefault();
        this.commit();
      },
      "@keydown.backspace"(this: State) {
        if (entry().value === "" && this.values.length > 0) this.remove(this.values.length - 1);
      },
      "@paste"(this: State, event: ClipboardEvent) {
        const text = event.clipboardData?.getData("text") ?? "";
        const pasted = pastedValues(text, this.kind, this.suggestions);
        const isList = pasted.length > 1 || /^\s*(-\s|.*[[(])/.test(text);
        if (!isList || pasted.length === 0 || pasted[0] === text.trim()) return;
        event.preventDefault();
        // The selection goes, as with any paste, and the text around it stays in the field.
        entry().setRangeText("");
        this.add(pasted);
      },
    },
  });
});
