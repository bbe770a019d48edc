import { upload } from "./api.js";
import { isMap, textControl } from "./controls.js";
import { chooseFile, element, make, onClicks, setText, showIf } from "./dom.js";
import { ListEditor } from "./list-editor.js";

export const CAPTION_FILES = ".srt,.vtt,.ass";
const USUAL_SECONDS = 3;

/** @type {(editor: import("./editor.js").Editor, file: File) => Promise<unknown>} */
export const useCaptions = async (editor, file) => editor.set({ section: "video", key: "captions", value: await upload(file) });

/** Titles and captions, as a list or from a file. */
export class CaptionsPanel {
  #count = 0;
  #list;

  /**
   * @param {import("./editor.js").Editor} editor
   * @param {import("./types.js").Schema | undefined} schema
   */
  constructor(editor, schema) {
    /** @type {import("./controls.js").Change} */
    const set = (value, gesture) => editor.set({ section: "video", key: "captions", value: Array.isArray(value) && value.length > 0 ? value : null, gesture });
    this.#list = new ListEditor(element("caption-list", HTMLElement), {
      noun: "caption",
      schema,
      fresh: () => {
        // One that began at the film's last instant would never be seen.
        const from = Number(Math.max(0, Math.min(editor.time, editor.state.scene.duration - USUAL_SECONDS)).toFixed(2));
        if (editor.time !== from || !editor.onPath) void editor.seek(from);
        const times = { from, to: Number((from + USUAL_SECONDS).toFixed(2)) };
        return this.#count === 0 ? { text: "Title", ...times, at: "centre", size: 2.5 } : { text: "Caption", ...times };
      },
      change: set,
      custom: { text: (change) => textControl(make("textarea", { name: "text", rows: 2 }), change) },
    });
    onClicks({ "choose-captions": async () => useCaptions(editor, await chooseFile(CAPTION_FILES)), "remove-captions": () => set(null) });
  }

  /** @param {import("./types.js").Settings} settings */
  show({ video: { captions } }) {
    const file = typeof captions === "string" && captions !== "none" ? captions : "";
    const items = [captions].flat().filter(isMap);
    setText("caption-file", file && `The captions are in ${file}.`);
    showIf("caption-list", !file);
    showIf("remove-captions", file !== "");
    this.#count = items.length;
    this.#list.show(items);
  }
}
