import { component, find } from "./component.js";
import { adjustmentIn, Draft } from "./draft.js";
import { patch } from "./regions.js";

const ruleAt = (target: EventTarget | null) =>
  target instanceof Element ? target.closest<HTMLElement>("[data-saved]") : null;

/** The targeting page: dragging, moving and switching rules make a draft, which the grid follows. */
export const arranger = component(() => {
  let root: HTMLElement;
  let draft: Draft;
  let dragged: HTMLElement | null = null;

  /** From the first touch, a change made elsewhere must not redraw the form. */
  function stopFollowing(): void {
    for (const region of root.querySelectorAll("[data-live]")) region.removeAttribute("data-live");
  }

  async function redraw(intent?: string): Promise<void> {
    stopFollowing();
    const focusId = document.activeElement?.id;
    const page = await draft.send("editor", intent);
    if (!page) return;
    patch(find(root, "#editor"), page);
    if (focusId) document.getElementById(focusId)?.focus();
    draft.announce();
  }

  function dragOver(event: DragEvent): void {
    const over = ruleAt(event.target);
    if (!dragged || !over) return;
    event.preventDefault();
    const { top, height } = over.getBoundingClientRect();
    if (over !== dragged) over[event.clientY < top + height / 2 ? "before" : "after"](dragged);
    const field = find<HTMLInputElement>(draft.form, "[name=order]");
    const order = [...root.querySelectorAll<HTMLElement>("[data-saved]")].map((rule) => rule.dataset.saved).join(",");
    if (order === field.value) return;
    field.value = order;
    void draft.send("preview");
  }

  return {
    init() {
      root = this.$el;
      draft = new Draft(root);
    },
    listeners: {
      "@change": () => redraw(),
      "@submit"(event: SubmitEvent) {
        const intent = adjustmentIn(event);
        if (!intent) return;
        event.preventDefault();
        void redraw(intent);
      },
      "@dragstart"(event: DragEvent) {
        dragged = event.target instanceof Element && event.target.matches(".number") ? ruleAt(event.target) : null;
        if (!dragged) return;
        stopFollowing();
        dragged.classList.add("dragged");
        event.dataTransfer?.setData("text/plain", "");
        event.dataTransfer?.setDragImage(dragged, 24, 24);
      },
      "@dragover": dragOver,
      "@drop": (event: DragEvent) => event.preventDefault(),
      "@dragend"() {
        if (dragged) void redraw();
        dragged = null;
      },
    },
  };
});
