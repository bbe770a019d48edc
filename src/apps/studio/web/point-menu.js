// What can be done at a point of the picture.

import { ask } from "./api.js";
import { button, element, onClicks, showIf, toast } from "./dom.js";
import { moved } from "./view.js";

/** @typedef {import("./editor.js").Editor} Editor */
/** @typedef {import("./types.js").View} View */

/**
 * An edit that the director has to search for, which can be cancelled.
 * @param {Editor} editor
 * @param {string} action
 * @param {import("./editor.js").Request} request
 */
export async function searchFor(editor, action, request) {
  showIf("searching", true);
  await editor.edit(action, request).finally(() => showIf("searching", false));
}

/**
 * @param {Editor} editor
 * @param {import("./stage.js").Stage} stage
 * @param {(point: View) => unknown} addLabel
 */
export function setUpPointMenu(editor, stage, addLabel) {
  const [menu, pick] = [element("point-menu", HTMLElement), button("pick")];
  let point = editor.view;

  /** @param {MouseEvent} event */
  function open(event) {
    event.preventDefault();
    if (editor.onPath && editor.tilt > 0) {
      editor.explore(editor.view, { label: "looking straight down" });
      return toast("Points are chosen from straight above. Choose it again.");
    }
    if (editor.playing) void editor.seek(editor.time);
    const { x, y } = stage.offsetOf(event);
    point = moved(editor.view, { drag: { x: -x, y: -y } }, editor.state.scene.flip);
    [pick.ariaPressed, menu.hidden] = ["false", false];
    const { clientWidth, clientHeight } = stage.canvas;
    Object.assign(menu.style, { left: `${Math.min(event.offsetX, clientWidth - menu.offsetWidth)}px`, top: `${Math.min(event.offsetY, clientHeight - menu.offsetHeight)}px` });
    button("dive-to-copy").focus();
  }

  /** @type {(landmark: string) => () => Promise<unknown>} */
  const dive = (landmark) => () => {
    const time = editor.onPath ? editor.time : editor.timeForNewKeyframe;
    return searchFor(editor, "dive-on", { label: "the dive", landmark, point, view: editor.view, time });
  };

  stage.canvas.addEventListener("contextmenu", open);
  stage.canvas.addEventListener("click", (event) => pick.ariaPressed === "true" && open(event));
  window.addEventListener("pointerdown", ({ target }) => (menu.hidden ||= !(target instanceof Node && menu.contains(target))));
  window.addEventListener("keydown", ({ key }) => key === "Escape" && ([pick.ariaPressed, menu.hidden] = ["false", true]));
  menu.addEventListener("click", () => (menu.hidden = true));
  onClicks({
    pick: () => (pick.ariaPressed = String(pick.ariaPressed !== "true")),
    "dive-to-copy": dive("minibrot"),
    "dive-to-morph": dive("morph"),
    "add-label": () => addLabel(point),
    "cancel-search": () => ask("cancel-search"),
  });
}
