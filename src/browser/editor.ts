import { Adjustments } from "./adjustments.js";
import { component, find } from "./component.js";
import { Draft } from "./draft.js";

/** Short enough for the grid to follow a slider, long enough to stay under the limit on previews. */
const PAUSE_MS = 80;

/** Keeps the preview beside a form in step with it. */
export const editor = component(() => {
  let root: HTMLElement;
  let draft: Draft;
  let adjustments: Adjustments;
  let timer: number | undefined;

  function report(): void {
    draft.clearErrorsIfValid();
    draft.announce();
  }

  async function preview(): Promise<void> {
    timer = undefined;
    // An adjustment brings its own preview.
    if (!adjustments.arePending && (await draft.send("preview"))) report();
  }

  function schedule(): void {
    draft.outdate();
    if (adjustments.arePending) adjustments.redraw();
    else if (timer === undefined) timer = window.setTimeout(preview, PAUSE_MS);
  }

  function show(page: Document, pressed: HTMLButtonElement | undefined): void {
    // Replaced and not patched, so that Alpine starts the form's components afresh.
    find(root, "#editor").replaceWith(find(page, "#editor"));
    // With no button pressed a file was chosen, and its text is now in the form.
    document.getElementById(pressed ? (pressed.dataset.thenFocus ?? "") : "text")?.focus();
    report();
  }

  return {
    init() {
      root = this.$el;
      draft = new Draft(root);
      adjustments = new Adjustments(draft, show);
    },
    listeners: {
      "@input"({ target }: Event) {
        if (target instanceof HTMLInputElement && target.type === "file") adjustments.redraw();
        else schedule();
      },
      "@submit": (event: SubmitEvent) => adjustments.intercept(event),
      // Only the preview is redrawn, and it says that the flags have changed.
      "@config-changed.window": schedule,
    },
  };
});
