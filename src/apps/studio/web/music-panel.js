import { ask, withUpload } from "./api.js";
import { Fields, isMap } from "./controls.js";
import { chooseFile, element, onClicks, setText, showIf, toast } from "./dom.js";
import { ListEditor } from "./list-editor.js";

export const SONGS = ".aac,.aif,.aiff,.flac,.m4a,.mp3,.oga,.ogg,.opus,.wav,.wma";

/**
 * Makes a file the soundtrack. A scene with no drives gets some that suit it.
 * @param {import("./editor.js").Editor} editor
 * @param {File} file
 */
export async function useSong(editor, file) {
  toast("Listening…");
  const gesture = `song ${performance.now()}`;
  await withUpload(file, (value) => editor.set({ section: "video", key: "audio", value, gesture, label: "choosing the song" }));
  /** @type {import("./types.js").Settings} */
  const { music } = await ask("settings", { time: 0 });
  if (music.length === 0 && !editor.state.scene.buddhabrot) await editor.set({ section: "", key: "music", value: await ask("drives"), gesture });
  toast(`${file.name} is the soundtrack`);
}

/** The soundtrack, and what it drives. */
export class MusicPanel {
  #file = "";
  #fields;
  #drives;

  /**
   * @param {import("./editor.js").Editor} editor
   * @param {import("./types.js").Schema} schema The whole scene's.
   */
  constructor(editor, schema) {
    /** @type {import("./controls.js").Change} */
    const setDrives = (value, gesture) => editor.set({ section: "", key: "music", value: Array.isArray(value) && value.length > 0 ? value : null, gesture });
    const audio = schema.properties?.["video"]?.properties?.["audio"];
    this.#fields = new Fields(element("song-keys", HTMLElement), audio, (_, start) => editor.set({ section: "video", key: "audio", value: start ? { file: this.#file, start } : this.#file }), { file: null });
    this.#drives = new ListEditor(element("drives", HTMLElement), {
      noun: "drive",
      schema: schema.properties?.["music"],
      fresh: () => ({ follow: "bass", drive: "glow", by: 0.3 }),
      change: setDrives,
    });
    onClicks({
      "choose-song": async () => useSong(editor, await chooseFile(SONGS)),
      "remove-song": () => editor.set({ section: "video", key: "audio", value: null, label: "removing the song" }),
      "suggest-drives": async () => setDrives(await ask("drives")),
      "fit-song": () => editor.edit("fit-song", { label: "ending the film with the song" }),
    });
  }

  /** @param {import("./types.js").Settings} settings */
  show({ video: { audio }, music }) {
    this.#file = String((isMap(audio) ? audio["file"] : audio === "none" ? "" : audio) ?? "");
    setText("song-name", this.#file || "There is no soundtrack. Choose a song, or drop one on the picture.");
    for (const id of ["song-group", "remove-song"]) showIf(id, this.#file !== "");
    this.#fields.show(isMap(audio) ? audio : { start: 0 });
    this.#drives.show(music);
  }
}
