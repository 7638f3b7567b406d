import { component, find } from "./component.js";
import { adjustmentIn, Draft } from "./draft.js";

/** Short enough for the grid to follow a slider, long enough to stay under the limit on previews. */
const PAUSE_MS = 80;

/** Keeps the preview beside a form in step with it. */
export const editor = component(() => {
  let root: HTMLElement;
  let draft: Draft;
  let timer: number | undefined;
  let adjustment: { intent: string; focusId: string } | undefined;

  async function update(): Promise<void> {
    timer = undefined;
    const page = await (adjustment ? draft.send("editor", adjustment.intent) : draft.send("preview"));
    if (!page) return;
    if (adjustment) {
      // Replaced and not patched, so that Alpine starts the form's components afresh.
      find(root, "#editor").replaceWith(find(page, "#editor"));
      document.getElementById(adjustment.focusId)?.focus();
      adjustment = undefined;
    }
    draft.clearErrorsIfValid();
    draft.announce();
  }

  function schedule(): void {
    draft.outdate();
    timer ??= window.setTimeout(update, PAUSE_MS);
  }

  function adjust(intent: string, focusId: string): void {
    // Kept until its reply is shown, so that typing meanwhile repeats it with what was typed.
    adjustment = { intent, focusId };
    clearTimeout(timer);
    void update();
  }

  return {
    init() {
      root = this.$el;
      draft = new Draft(root);
    },
    listeners: {
      "@input"({ target }: Event) {
        if (target instanceof HTMLInputElement && target.type === "file") adjust("preview", "text");
        else schedule();
      },
      "@submit"(event: SubmitEvent) {
        const intent = adjustmentIn(event);
        if (!intent) return;
        event.preventDefault();
        adjust(intent, event.submitter?.dataset.thenFocus ?? "");
      },
      // Only the preview is redrawn, and it says that the flags have changed.
      "@config-changed.window": schedule,
    },
  };
});
