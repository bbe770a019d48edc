import { ask } from "./api.js";
import { button, element, onClicks, setText, toast } from "./dom.js";
import { isTyping } from "./keyboard.js";
import { openLocation } from "./opening.js";
import { locationText, zoomLabel } from "./view.js";

/** @typedef {import("./editor.js").Editor} Editor */

const field = element("location", HTMLInputElement);

/** @param {Editor} editor */
export function showLocation({ view, history }) {
  setText("zoom", zoomLabel(view));
  if (document.activeElement !== field) field.value = locationText(view);
  button("back").disabled = !history.canGo(-1);
  button("forward").disabled = !history.canGo(1);
}

/** @param {Editor} editor */
async function findCopy(editor) {
  if (button("nearest").ariaBusy === "true") return ask("cancel-search");
  Object.assign(button("nearest"), { ariaBusy: "true", textContent: "Searching… Cancel" });
  try {
    /** @type {{view: import("./types.js").View, period: number}} */
    const { view, period } = await ask("nearest-copy", { view: editor.view });
    editor.explore(view, { label: "the jump to the small copy" });
    toast(`Found one of period ${period}`);
  } finally {
    Object.assign(button("nearest"), { ariaBusy: "false", textContent: "Nearest mini set" });
  }
}

/** @param {Editor} editor */
export function setUpLocationBar(editor) {
  field.addEventListener("focus", () => field.select());
  field.addEventListener("change", () => {
    void openLocation(editor, { text: field.value });
    field.blur();
  });
  window.addEventListener("copy", (event) => {
    if (!isTyping(event) && getSelection()?.isCollapsed !== false) button("copy").click();
  });
  onClicks({
    back: () => editor.travel(-1),
    forward: () => editor.travel(1),
    copy: () => navigator.clipboard.writeText(locationText(editor.view)).then(() => toast("Location copied")),
    nearest: () => findCopy(editor),
  });
}
