import { button, element } from "./dom.js";

const PAN = 0.1;
const ZOOM = Math.SQRT2;
const TURN = 5;

/** @param {string} id */
const press = (id) => () => button(id).click();

/**
 * Whether an event is meant for a field or a dialog.
 * @param {Event} event
 */
export const isTyping = ({ target }) => target instanceof Element && target.closest("input, select, dialog") !== null;

/** @param {import("./editor.js").Editor} editor */
export function listenForKeys(editor) {
  /** @type {(x: number, y: number) => () => void} */
  const pan = (x, y) => () => editor.move({ drag: { x: x * PAN, y: y * PAN } });
  /** @param {number} degrees */
  const turn = (degrees) => () => editor.explore({ ...editor.view, rotation: editor.view.rotation + degrees });
  /** @type {Record<string, () => unknown>} */
  const keys = {
    arrowleft: pan(1, 0),
    arrowright: pan(-1, 0),
    arrowup: pan(0, 1),
    arrowdown: pan(0, -1),
    "+": () => editor.move({ factor: ZOOM }),
    "=": () => editor.move({ factor: ZOOM }),
    "-": () => editor.move({ factor: 1 / ZOOM }),
    "[": turn(TURN),
    "]": turn(-TURN),
    h: () => editor.explore({ re: editor.state.scene.julia ? "0" : "-0.5", im: "0", zoom: "1", rotation: 0 }),
    ",": () => editor.stepKeyframe(-1),
    ".": () => editor.stepKeyframe(1),
    m: press("nearest"),
    k: press("add"),
    u: press("update"),
    delete: press("delete"),
    backspace: press("delete"),
    c: press("show-colour"),
    "?": press("show-keys"),
    " ": press("play"),
    "ctrl+s": press("save"),
    "ctrl+z": press("undo"),
    "ctrl+y": press("redo"),
    "ctrl+shift+z": press("redo"),
  };
  window.addEventListener("keydown", (event) => {
    const held = event.ctrlKey || event.metaKey ? `ctrl+${event.shiftKey ? "shift+" : ""}` : "";
    const name = held + event.key.toLowerCase();
    const pressesButton = name === " " && event.target instanceof HTMLButtonElement && event.target.matches(":focus-visible");
    const action = keys[name];
    // Only text has an undo of its own.
    const slides = event.target instanceof Element && event.target.matches("select, [type=range], [type=checkbox], [type=color]");
    const forField = isTyping(event) && name !== "ctrl+s" && !(held && slides);
    if (!action || event.altKey || pressesButton || forField) return;
    event.preventDefault();
    action();
  });
  const help = element("keys", HTMLDialogElement);
  button("show-keys").addEventListener("click", () => help.showModal());
  button("close-keys").addEventListener("click", () => help.close());
}
