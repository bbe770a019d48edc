import { ask, upload } from "./api.js";
import { isMap, textControl } from "./controls.js";
import { chooseFile, element, make, onClicks, setText, showIf } from "./dom.js";
import { ListEditor } from "./list-editor.js";

export const CAPTION_FILES = ".srt,.vtt,.ass";
const USUAL_SECONDS = 3;

/** @type {(editor: import("./editor.js").Editor, file: File) => Promise<unknown>} */
export const useCaptions = async (editor, file) => {
  const name = await upload(file);
  /** @type {import("./types.js").Settings | null} */
  const settings = await ask("settings", { time: 0 });
  const { titles } = splitCaptions(settings?.video.captions);
  return editor.set({ section: "video", key: "captions", value: titles.length > 0 ? [...titles, { file: name }] : name });
};

/**
 * A scene's `captions`, as its titles and its files.
 * @param {unknown} captions
 */
function splitCaptions(captions) {
  const entries = [captions].flat().map((entry) => (typeof entry === "string" && entry !== "none" ? { file: entry } : entry)).filter(isMap);
  return { titles: entries.filter((entry) => !("file" in entry)), files: entries.filter((entry) => "file" in entry) };
}

/** Titles and captions, as a list or from a file. */
export class CaptionsPanel {
  #shown = splitCaptions(null);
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
        return this.#shown.titles.length === 0 ? { text: "Title", ...times, at: "centre", size: 2.5 } : { text: "Caption", ...times };
      },
      change: (titles, gesture) => set([titles ?? [], this.#shown.files].flat(), gesture),
      custom: { text: (change) => textControl(make("textarea", { name: "text", rows: 2 }), change) },
    });
    onClicks({ "choose-captions": async () => useCaptions(editor, await chooseFile(CAPTION_FILES)), "remove-captions": () => set(this.#shown.titles) });
  }

  /** @param {import("./types.js").Settings} settings */
  show({ video: { captions } }) {
    this.#shown = splitCaptions(captions);
    const names = this.#shown.files.map((entry) => entry.file).join(" and ");
    setText("caption-file", names && `The captions are in ${names}.`);
    showIf("remove-captions", names !== "");
    this.#list.show(this.#shown.titles);
  }
}
