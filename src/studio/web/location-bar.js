import { ask } from "./api.js";
import { button, element, setText, toast } from "./dom.js";
import { isTyping } from "./keyboard.js";
import { decades, locationText, parseLocation } from "./view.js";

/** @typedef {import("./types.js").View} View */

const field = element("location", HTMLInputElement);

/** @param {View} view */
export function showLocation(view) {
  const depth = decades(view);
  const exponent = Math.floor(depth + 0.002);
  const raised = [...String(exponent)].map((digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(digit)]).join("");
  setText("zoom", depth < 3 ? `${Number((10 ** depth).toPrecision(3))}×` : `${(10 ** (depth - exponent)).toFixed(1)} × 10${raised}`);
  field.value = locationText(view);
}

/** @param {import("./editor.js").Editor} editor */
export function setUpLocationBar(editor) {
  /** @param {ClipboardEvent} event */
  function paste(event) {
    event.preventDefault();
    editor.explore(parseLocation(event.clipboardData?.getData("text") ?? "", editor.view));
  }

  field.addEventListener("focus", () => field.select());
  field.addEventListener("change", () => {
    editor.explore(parseLocation(field.value, editor.view));
    field.blur();
  });
  window.addEventListener("paste", (event) => isTyping(event) || paste(event));
  window.addEventListener("copy", (event) => {
    if (!isTyping(event) && getSelection()?.isCollapsed !== false) button("copy").click();
  });
  button("copy").addEventListener("click", async () => {
    await navigator.clipboard.writeText(locationText(editor.view));
    toast("Location copied");
  });
  button("nearest").addEventListener("click", async () => {
    toast("Looking for a small copy of the set…");
    /** @type {{view: View, period: number}} */
    const { view, period } = await ask("nearest-copy", { view: editor.view });
    editor.explore(view);
    toast(`Found one of period ${period}`);
  });
}
