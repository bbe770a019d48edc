import { withUpload } from "./api.js";
import { CAPTION_FILES, useCaptions } from "./captions-panel.js";
import { colourScope } from "./colour-panel.js";
import { isTyping } from "./keyboard.js";
import { SONGS, useSong } from "./music-panel.js";
import { openLocation, openLocationFile, openScene, SCENE_FILES } from "./opening.js";

const PALETTE_FILES = ".kfp,.map,.ugr,.ggr";

/** @type {(file: File, kinds: string) => boolean} */
export const isOfKind = (file, kinds) => kinds.split(",").some((ending) => file.name.toLowerCase().endsWith(ending));

/**
 * Puts whatever is dropped or pasted where it belongs in the scene.
 * @param {import("./editor.js").Editor} editor
 */
export function listenForDrops(editor) {
  /** @param {DataTransfer | null} data */
  async function take(data) {
    const [files, text] = [[...(data?.files ?? [])], data?.getData("text") ?? ""];
    if (files.length === 0) await openLocation(editor, { text });
    for (const file of files) {
      if (isOfKind(file, SONGS)) await useSong(editor, file);
      else if (isOfKind(file, CAPTION_FILES)) await useCaptions(editor, file);
      else if (isOfKind(file, PALETTE_FILES)) await withUpload(file, (value) => editor.set({ section: "colouring", key: "palette", value, scope: colourScope() }));
      else if (isOfKind(file, SCENE_FILES)) await editor.inTurn(() => openScene(file));
      else await openLocationFile(editor, file);
    }
  }

  window.addEventListener("dragover", (event) => event.preventDefault());
  window.addEventListener("drop", (event) => {
    if (isTyping(event) && !event.dataTransfer?.files.length) return;
    event.preventDefault();
    void take(event.dataTransfer);
  });
  window.addEventListener("paste", (event) => {
    // The field would join a file's lines, but a few digits pasted into it are only typing.
    const { target } = event;
    const whole = target instanceof HTMLInputElement && target.id === "location" && target.selectionStart === 0 && target.selectionEnd === target.value.length;
    if (isTyping(event) && !whole) return;
    event.preventDefault();
    if (whole) target.blur();
    void take(event.clipboardData);
  });
}
