// Locations that are pasted, dropped or chosen. The server reads them all, as it does for a scene's `location`.

import { ask, withUpload } from "./api.js";
import { newGesture } from "./controls.js";
import { element, make, toast } from "./dom.js";

/** @typedef {import("./editor.js").Editor} Editor */
/** @typedef {{entries?: string[], view?: import("./types.js").View, warnings?: string[]}} Place */

export const LOCATION_FILES = ".kfr,.toml,.ini,.par,.frm,.png,.jpg,.jpeg,.exr";

/**
 * Resolves to "" if the user cancels.
 * @param {string[]} names
 * @returns {Promise<string>}
 */
export function chooseEntry(names) {
  const [dialog, select] = [element("entries", HTMLDialogElement), element("entry", HTMLSelectElement)];
  select.replaceChildren(...names.slice(0, 20000).map((value) => make("option", { value }, value)));
  Object.assign(select, { selectedIndex: 0, ondblclick: () => dialog.close("open") });
  Object.assign(dialog, { returnValue: "" }).showModal();
  return new Promise((resolve) => (dialog.onclose = () => resolve(dialog.returnValue && select.value)));
}

/**
 * @param {Editor} editor
 * @param {{text?: string, name?: string, entry?: string}} source
 * @returns {Promise<void>}
 */
export async function openLocation(editor, source) {
  const { revision } = editor.state.document;
  const action = { label: "opening the location", gesture: newGesture() };
  /** @type {Place} */
  const { entries, view, warnings = [] } = await editor.inTurn(() => ask("place", { ...source, ...action, spot: editor.spot, view: editor.view, time: editor.time }));
  const entry = entries && (await chooseEntry(entries));
  if (entry) return openLocation(editor, { ...source, entry });
  if (!view) return;
  editor.explore(view, action);
  await editor.act("state");
  if (editor.state.document.revision !== revision) warnings.push("The scene has taken this location's formula, axis and limit. Undo changes them back.");
  if (warnings.length > 0) toast(warnings.join("\n"));
}

/** @type {(editor: Editor, file: File) => Promise<void>} */
export const openLocationFile = (editor, file) => withUpload(file, (name) => openLocation(editor, { name }));

export const SCENE_FILES = ".yaml,.yml";

/**
 * Copies a scene to the folder, and begins again with it. Unsaved edits stay in their draft.
 * @param {File} file
 */
export async function openScene(file) {
  await withUpload(file, (name) => ask("open", { name }));
  document.body.inert = true;
  location.reload();
}
