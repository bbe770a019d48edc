import { button, element } from "./dom.js";

const PAN = 0.1;
const ZOOM = Math.SQRT2;
const TURN = 5;

/** @param {string} id */
const press = (id) => () => button(id).click();

/** Controls that take no text, and so have no use for letters, Space or an undo of their own. */
const TEXTLESS = "select, [type=range], [type=checkbox], [type=color]";

/**
 * Whether an event is meant for a field of text or a dialog.
 * @param {Event} event
 */
export const isTyping = ({ target }) =>
  target instanceof Element && (target.closest("dialog") !== null || (target.matches("input, textarea") && !target.matches(TEXTLESS)));

/** @param {import("./editor.js").Editor} editor */
export function listenForKeys(editor) {
  /** @type {(x: number, y: number) => () => void} */
  const pan = (x, y) => () => editor.move({ drag: { x: x * PAN, y: y * PAN } });
  /** @param {number} degrees */
  const turn = (degrees) => () => editor.nudge({ ...editor.view, rotation: editor.view.rotation + degrees });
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
    h: () => editor.explore(editor.state.scene.home),
    "alt+arrowleft": () => editor.travel(-1),
    "alt+arrowright": () => editor.travel(1),
    escape: () => (button("nearest").ariaBusy === "true" ? button("nearest").click() : element("stage", HTMLElement).focus()),
    ",": () => editor.stepKeyframe(-1),
    ".": () => editor.stepKeyframe(1),
    m: press("nearest"),
    k: press("add"),
    u: press("update"),
    delete: press("delete"),
    backspace: press("delete"),
    b: press("bookmark"),
    c: press("show-colour"),
    f: press("show-fractal"),
    s: press("show-music"),
    t: press("show-captions"),
    o: press("show-shots"),
    g: press("pick"),
    v: press("show-video"),
    p: press("show-places"),
    r: press("show-render"),
    "?": press("show-keys"),
    " ": press("play"),
    "ctrl+s": () => editor.edit("save"),
    "ctrl+z": () => editor.takeBack("undo"),
    "ctrl+y": () => editor.takeBack("redo"),
    "ctrl+shift+z": () => editor.takeBack("redo"),
  };
  // Space is a control's own only if Tab led there. After a click it plays.
  let tabbed = false;
  window.addEventListener("pointerdown", () => (tabbed = false), { capture: true });
  // A control that removes itself leaves the focus nowhere, but the user is still at work in its panel.
  let inPanel = false;
  for (const type of ["pointerdown", "focusin"]) {
    window.addEventListener(type, ({ target }) => (inPanel = target instanceof Element && target.closest("aside") !== null), { capture: true });
  }
  window.addEventListener("keydown", (event) => {
    tabbed ||= event.key === "Tab";
    const held = event.ctrlKey || event.metaKey ? `ctrl+${event.shiftKey ? "shift+" : ""}` : event.altKey ? "alt+" : "";
    const name = held + event.key.toLowerCase();
    const target = event.target instanceof HTMLElement ? event.target : document.body;
    const controls =
      name === " " ? tabbed && target.matches("[type=checkbox], [type=color], summary")
      : name === "delete" || name === "backspace" ? inPanel || event.repeat
      : target.matches("select") ? !held && name !== "escape"
      : name.startsWith("arrow") && target.matches("[type=range], aside");
    const leaves = name === "ctrl+s" || (name === "escape" && !target.closest("dialog"));
    const action = keys[name];
    if (!action || controls || (isTyping(event) && !leaves)) return;
    event.preventDefault();
    // What was typed is an edit once its field is left.
    if (isTyping(event) && !target.closest("dialog")) target.blur();
    void action();
  });
  // Some browsers press a button when Space comes up.
  window.addEventListener("keyup", (event) => event.key === " " && event.target instanceof HTMLButtonElement && !isTyping(event) && event.preventDefault());
  const help = element("keys", HTMLDialogElement);
  button("show-keys").addEventListener("click", () => help.showModal());
  button("close-keys").addEventListener("click", () => help.close());
}
