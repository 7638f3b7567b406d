/** Selects everything in the config editor, and pastes `text` over it. */
export async function replaceConfigText(page, text) {
  const content = page.locator(".cm-content");
  await content.press("ControlOrMeta+a");
  await content.evaluate((element, pasted) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", pasted);
    element.dispatchEvent(
      new ClipboardEvent("paste", { clipboardData, bubbles: true, composed: true, cancelable: true }),
    );
  }, text);
}
