import { component, find } from "./component.js";

const MOST_SHOWN = 60;
const TAKES_ONE_VALUE = /^(Greater|Less|Version|Before|After)/;

function suggestionsFor(root: HTMLElement, input: string, operator: string): string[] {
  const all: [string, string[]][] = JSON.parse(
    root.closest<HTMLElement>("[data-suggestions]")?.dataset.suggestions ?? "[]",
  );
  const samples = new Map(all).get(input.trim()) ?? [];
  const domains = operator.endsWith("EndsWith") ? samples.flatMap((sample) => /@.+$/.exec(sample) ?? []) : [];
  return [...new Set(domains.length > 0 ? domains : samples)];
}

/** Shows a condition's values as chips. The text area, one value a line, stays what the form sends. */
export const valueChips = component(() => {
  let root: HTMLElement;
  const area = () => find<HTMLTextAreaElement>(root, "textarea");
  const entry = () => find<HTMLInputElement>(root, ".chip-box input");
  const input = () => find<HTMLInputElement>(root, "[name^=input-]").value;
  const operator = () => find<HTMLSelectElement>(root, "select").value;
  const linesOf = (text: string) =>
    text
      .split("\n")
      .map((line) => line.trim())
      .filter(Boolean);

  /** A comma separates values, except in a pattern, a single value, a suggestion or quotes. */
  function split(text: string, suggestions: string[]): string[] {
    const keepsCommas = operator().endsWith("Pattern") || TAKES_ONE_VALUE.test(operator());
    return linesOf(text.replace(/[\t\r]/g, "\n")).flatMap((line) =>
      keepsCommas || suggestions.includes(line)
        ? line
        : linesOf((line.match(/\s*"(?:[^"\\]|\\.)*"|[^,]+/g) ?? []).join("\n")),
    );
  }

  const state = {
    values: [] as string[],
    suggestions: [] as string[],
    advice: "",
    isText: false,

    get shown(): string[] {
      return this.values.slice(0, MOST_SHOWN);
    },
    suggest() {
      this.suggestions = suggestionsFor(root, input(), operator());
      this.advice = TAKES_ONE_VALUE.test(operator()) ? "(just one)" : "(press Enter after each, or paste a list)";
    },
    /** What is half typed counts too, so the preview follows it and Save does not lose it. */
    write() {
      area().value = [...new Set([...this.values, ...split(entry().value, this.suggestions)])].join("\n");
      area().dispatchEvent(new Event("input", { bubbles: true }));
    },
    commit(text: string) {
      const added = split(text, this.suggestions);
      if (added.length === 0) return;
      this.values = [...new Set([...(TAKES_ONE_VALUE.test(operator()) ? [] : this.values), ...added])];
      entry().value = "";
      this.write();
    },
    remove(position: number) {
      this.values.splice(position, 1);
      this.write();
      entry().focus();
    },
    toggleText() {
      this.values = linesOf(area().value);
      entry().value = "";
      this.isText = !this.isText;
    },
  };
  type State = typeof state;

  return Object.assign(state, {
    init(this: State & { $el: HTMLElement }) {
      root = this.$el;
      this.values = linesOf(area().value);
      this.suggest();
      for (const field of root.querySelectorAll("[name^=input-], select"))
        field.addEventListener("input", () => this.suggest());
      // The error summary links to the text area, which is hidden behind the chips.
      document.querySelector(`#errors a[href="#${area().id}"]`)?.setAttribute("href", `#${entry().id}`);
    },
    entry: {
      "@input"(this: State, { inputType }: InputEvent) {
        const isPicked = inputType === "insertReplacementText";
        if (isPicked) this.commit(entry().value);
        else this.write();
      },
      "@keydown.enter"(this: State, event: KeyboardEvent) {
        if (entry().value === "" || event.isComposing) return;
        event.preventDefault();
        this.commit(entry().value);
      },
      "@keydown.backspace"(this: State) {
        if (entry().value === "" && this.values.length > 0) this.remove(this.values.length - 1);
      },
      "@paste"(this: State, event: ClipboardEvent) {
        const text = event.clipboardData?.getData("text") ?? "";
        if (split(text, this.suggestions).length < 2) return;
        event.preventDefault();
        this.commit(`${entry().value}\n${text}`);
      },
    },
  });
});
