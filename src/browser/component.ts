import type { AlpineComponent } from "alpinejs";

/** Gives a component's methods the type of `this` that Alpine calls them with. */
export function component<State>(make: () => AlpineComponent<State>): () => AlpineComponent<State> {
  return make;
}

export function find<Found extends Element>(root: ParentNode, selector: string): Found {
  const found = root.querySelector<Found>(selector);
  if (!found) throw new Error(`Nothing matches ${selector}`);
  return found;
}
