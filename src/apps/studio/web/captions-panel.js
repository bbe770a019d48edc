import { ask, withUpload } from "./api.js";
import { isMap, textControl } from "./controls.js";
import { chooseFile, element, make, onClicks, setText, showIf } from "./dom.js";
import { ListEditor } from "./list-editor.js";

export const CAPTION_FILES = ".srt,.vtt,.ass";
const USUAL_SECONDS = 3;
/** The keys that belong to each kind of annotation, besides its own. @type {Record<string, string[]>} */
const ANNOTATION_KEYS = { label: ["point"], dot: [], orbit: ["steps"], axes: [], inset: ["point", "at"], image: ["at"] };

/** @type {(editor: import("./editor.js").Editor, file: File) => Promise<unknown>} */
export const useCaptions = (editor, file) => withUpload(file, async (name) => {
  /** @type {import("./types.js").Settings | null} */
  const settings = await ask("settings", { time: 0 });
  const { titles } = splitCaptions(settings?.video.captions);
  return editor.set({ section: "video", key: "captions", value: titles.length > 0 ? [...titles, { file: name }] : name });
});

/** @param {import("./types.js").Values} annotation */
function idleKeys(annotation) {
  const kind = Object.keys(ANNOTATION_KEYS).find((key) => key in annotation) ?? "";
  return Object.entries(ANNOTATION_KEYS).flat(2).filter((key) => key !== kind && !ANNOTATION_KEYS[kind]?.includes(key));
}

/**
 * A scene's `captions`, as its titles and its files.
 * @param {unknown} captions
 */
function splitCaptions(captions) {
  const entries = [captions].flat().map((entry) => (typeof entry === "string" && entry !== "none" ? { file: entry } : entry)).filter(isMap);
  return { titles: entries.filter((entry) => !("file" in entry)), files: entries.filter((entry) => "file" in entry) };
}

/** Titles and captions, as a list or from a file, and labels on points. */
export class CaptionsPanel {
  #shown = splitCaptions(null);
  #list;
  #annotations;
  #editor;

  /**
   * @param {import("./editor.js").Editor} editor
   * @param {import("./types.js").Schema | undefined} schema
   * @param {import("./types.js").Schema | undefined} annotations
   */
  constructor(editor, schema, annotations) {
    this.#editor = editor;
    this.#annotations = new ListEditor(element("annotation-list", HTMLElement), {
      noun: "label",
      schema: annotations,
      change: (value, gesture) => editor.set({ section: "", key: "annotations", value: Array.isArray(value) && value.length > 0 ? value : null, gesture }),
      hidden: idleKeys,
    });
    /** @type {import("./controls.js").Change} */
    const set = (value, gesture) => editor.set({ section: "video", key: "captions", value: Array.isArray(value) && value.length > 0 ? value : null, gesture });
    this.#list = new ListEditor(element("caption-list", HTMLElement), {
      noun: "caption",
      schema,
      fresh: () => {
        // One that began at the film's last instant would never be seen.
        const from = Number(Math.max(0, Math.min(editor.time, editor.state.scene.end - USUAL_SECONDS)).toFixed(2));
        if (editor.playing || editor.time !== from || !editor.onPath) void editor.seek(from);
        const times = { from: Number((editor.shotStart + from).toFixed(2)), to: Number((editor.shotStart + from + USUAL_SECONDS).toFixed(2)) };
        return this.#shown.titles.length === 0 ? { text: "Title", ...times, at: "centre", size: 2.5 } : { text: "Caption", ...times };
      },
      change: (titles, gesture) => set([titles ?? [], this.#shown.files].flat(), gesture),
      custom: { text: (change) => textControl(make("textarea", { name: "text", rows: 2 }), change) },
    });
    onClicks({ "choose-captions": async () => useCaptions(editor, await chooseFile(CAPTION_FILES)), "remove-captions": () => set(this.#shown.titles) });
  }

  /**
   * It is there for the whole shot, and shows while its point is in the picture.
   * @param {import("./types.js").View} point
   */
  async addLabel({ re, im }) {
    /** @type {import("./types.js").Settings} */
    const { annotations } = await this.#editor.inTurn(() => ask("settings", { time: 0 }));
    const value = [...(annotations ?? []), { label: "Label", point: [re, im] }];
    await this.#editor.set({ section: "", key: "annotations", value, label: "adding the label" });
    this.#annotations.show(value);
  }

  selectLastLabel() {
    const field = element("annotation-list", HTMLElement).querySelector(".item:last-child [name=label]");
    if (!(field instanceof HTMLInputElement)) return;
    field.focus();
    field.select();
  }

  /** @param {import("./types.js").Settings} settings */
  show({ video: { captions }, annotations }) {
    this.#annotations.show(annotations ?? []);
    this.#shown = splitCaptions(captions);
    const names = this.#shown.files.map((entry) => entry.file).join(" and ");
    setText("caption-file", names && `The captions are in ${names}.`);
    showIf("remove-captions", names !== "");
    this.#list.show(this.#shown.titles);
  }
}
