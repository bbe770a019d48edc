import { ask, messageOf, picture, upload } from "./api.js";
import { button, chooseFile, contextOf, element, make, makeButton, onClicks, setText, showIf } from "./dom.js";
import { isOfKind } from "./dropping.js";
import { SONGS } from "./music-panel.js";
import { chooseEntry, LOCATION_FILES } from "./opening.js";

/** @typedef {{kind: string, name?: string, entry?: string}} Way */

const THUMBNAIL = { width: 208, height: 130 };
const FILMS = ".mp4,.mov,.mkv,.webm,.gif,.webp";

/**
 * Resolves to nothing if the user cancels.
 * @param {File} file
 * @returns {Promise<Way | undefined>}
 */
async function wayFrom(file) {
  const name = await upload(file);
  if (isOfKind(file, SONGS)) return { kind: "song", name };
  /** @type {import("./opening.js").Place} */
  const { entries } = isOfKind(file, ".par") ? await ask("place", { name, adopt: false }) : {};
  const entry = entries && (await chooseEntry(entries));
  return entry === "" ? undefined : { kind: "location", name, entry };
}

/**
 * Resolves once a scene is open, to what the user should know about it.
 * @returns {Promise<string[]>}
 */
export function chooseScene() {
  const dialog = element("start", HTMLDialogElement);
  const listening = new AbortController();
  return new Promise((resolve) => {
    /** @param {Way | Promise<Way | undefined>} chosen */
    async function begin(chosen) {
      try {
        const way = await chosen;
        if (!way) return;
        setText("start-status", way.kind === "song" ? "Listening, and finding a dive…" : way.kind === "dive" ? "Finding a dive…" : "");
        /** @type {{warnings: string[]}} */
        const { warnings } = await ask("begin", way);
        listening.abort();
        dialog.close();
        resolve(warnings);
      } catch (error) {
        setText("start-status", messageOf(error));
      }
    }

    onClicks({
      "start-blank": () => begin({ kind: "blank" }),
      "start-dive": () => begin({ kind: "dive" }),
      "start-song": () => begin(chooseFile(SONGS).then(wayFrom)),
      "start-location": () => begin(chooseFile(`${LOCATION_FILES},${FILMS}`).then(wayFrom)),
    });
    const { signal } = listening;
    window.addEventListener("dragover", (event) => event.preventDefault(), { signal });
    window.addEventListener("drop", (event) => {
      event.preventDefault();
      if (event.dataTransfer?.files[0]) void begin(wayFrom(event.dataTransfer.files[0]));
    }, { signal });
    dialog.addEventListener("close", () => {
      dialog.showModal();
      button("start-blank").click();
    }, { signal });
    dialog.showModal();
    void listScenes(begin, signal);
  });
}

/**
 * @param {(way: Way) => unknown} begin
 * @param {AbortSignal} signal
 */
async function listScenes(begin, signal) {
  /** @type {{gallery: {name: string, description: string}[], recent: string[]}} */
  const { gallery, recent } = await ask("starts");
  showIf("recent-group", recent.length > 0);
  element("recent", HTMLElement).append(...recent.map((name) => makeButton(name, () => begin({ kind: "recent", name }))));
  const cards = gallery.map(({ name, description }) => {
    const canvas = make("canvas", THUMBNAIL);
    element("gallery", HTMLElement).append(make("button", { title: description, onclick: () => begin({ kind: "gallery", name }) }, canvas, name));
    return { name, canvas };
  });
  for (const { name, canvas } of cards) {
    const bitmap = signal.aborted ? null : await picture({ channel: "gallery", name, ...THUMBNAIL });
    if (bitmap) contextOf(canvas).drawImage(bitmap, 0, 0);
  }
  element("gallery", HTMLElement).ariaBusy = "false";
}
