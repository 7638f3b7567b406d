import { component } from "./component.js";
import { find } from "./dom.js";

/** A field that the rest of its form depends on. Changing it presses the button that a reader with no scripts would. */
export const redrawing = component(() => {
  let button: HTMLButtonElement;
  return {
    init() {
      button = find<HTMLButtonElement>(this.$el, "button");
    },
    listeners: { "@change": () => button.click() },
  };
});
