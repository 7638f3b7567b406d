function copyAttributes(from: Element, to: Element): void {
  for (const name of to.getAttributeNames()) if (!from.hasAttribute(name)) to.removeAttribute(name);
  for (const { name, value } of from.attributes) if (to.getAttribute(name) !== value) to.setAttribute(name, value);
}

/** From `inner` outwards, as far as `outer`. Empty if it is not inside. */
function pathOut(inner: Element | null, outer: Element): Element[] {
  if (!inner || !outer.contains(inner)) return [];
  return inner === outer ? [inner] : [inner, ...pathOut(inner.parentElement, outer)];
}

/**
 * Replaces `shown` with `fresh`, except for a closed list that has the focus. A browser forgets the letters typed in
 * a list, and shuts it, as soon as it leaves the page.
 */
export function replaceAroundList(shown: Element, fresh: Element): void {
  const list = shown.querySelector("select[id]:focus");
  const kept = pathOut(list, shown);
  const twins = pathOut(list && fresh.querySelector(`#${CSS.escape(list.id)}`), fresh);
  // A component that stayed would go on holding the fields that were replaced.
  const canStay = (element: Element, depth: number) =>
    element.tagName === twins[depth]?.tagName && !element.hasAttribute("x-data");
  if (!list || kept.length !== twins.length || !kept.every(canStay)) {
    shown.replaceWith(fresh);
    return;
  }
  for (const [depth, element] of kept.entries()) {
    const twin = twins[depth] as Element;
    copyAttributes(twin, element);
    if (element === shown) break;
    while (element.previousSibling) element.previousSibling.remove();
    while (element.nextSibling) element.nextSibling.remove();
    const siblings = [...(twin.parentNode?.childNodes ?? [])];
    element.before(...siblings.slice(0, siblings.indexOf(twin)));
    element.after(...siblings.slice(siblings.indexOf(twin) + 1));
  }
}
