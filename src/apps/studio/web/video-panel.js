import { Fields, textControl, withPoint } from "./controls.js";
import { element, make } from "./dom.js";

/** @type {import("./controls.js").CustomControl} */
function fadeControl(change) {
  /** @type {unknown[]} */
  let seconds = [0, 0];
  const ends = ["in", "out"].map((end, i) => {
    const field = make("input", { name: `fade-${end}`, autocomplete: "off" });
    const control = textControl(field, (text) => change(seconds.map((each, k) => (k === i ? (withPoint(text) ?? 0) : each))));
    return { control, label: make("label", { className: "field" }, `Fade ${end} (s)`, field) };
  });
  return {
    element: make("div", {}, ...ends.map(({ label }) => label)),
    show(value) {
      seconds = Array.isArray(value) ? value : [value, value];
      ends.forEach(({ control }, i) => control.show(String(seconds[i])));
    },
  };
}

/**
 * Every key of `video` that has no panel of its own.
 * @param {import("./editor.js").Editor} editor
 * @param {import("./types.js").Schema | undefined} schema
 * @returns {import("./panels.js").Panel}
 */
export function videoPanel(editor, schema) {
  const fields = new Fields(element("video-keys", HTMLElement), schema, (key, value) => editor.set({ section: "video", key, value }), { audio: null, captions: null, fade: fadeControl });
  return { show: (settings) => fields.show(settings.video) };
}
