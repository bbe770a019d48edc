import { ask, messageOf, picture, withUpload } from "./api.js";
import { button, chooseFile, contextOf, element, make, makeButton, onClicks, setText, showIf } from "./dom.js";
import { isOfKind } from "./dropping.js";
import { SONGS } from "./music-panel.js";
import { chooseEntry, LOCATION_FILES, SCENE_FILES } from "./opening.js";

/** @typedef {{kind: string, name?: string, entry?: string, seed?: number}} Way */

const THUMBNAIL = { width: 208, height: 130 };
const CHOICES = 6;
const FILMS = ".mp4,.mov,.mkv,.webm,.gif,.webp";

/**
 * Resolves to nothing if the user cancels.
 * @param {File} file
 * @param {string} name Of its copy.
 * @returns {Promise<Way | undefined>}
 */
async function wayFrom(file, name) {
  if (isOfKind(file, SCENE_FILES)) return { kind: "scene", name };
  if (isOfKind(file, SONGS)) return { kind: "song", name };
  /** @type {import("./opening.js").Place} */
  const { entries } = isOfKind(file, ".par,.frm") ? await ask("place", { name, adopt: false }) : {};
  const entry = entries && (await chooseEntry(entries));
  return entry === "" ? undefined : { kind: "location", name, entry };
}

/**
 * Resolves once a scene is open, to what the user should know about it.
 * @param {string} offered A file in the folder to begin with, if not empty.
 * @returns {Promise<string[]>}
 */
export function chooseScene(offered) {
  const dialog = element("start", HTMLDialogElement);
  const listening = new AbortController();
  return new Promise((resolve) => {
    let busy = false;

    /** @param {Way | undefined} way */
    async function take(way) {
      if (!way) return;
      setText("start-status", way.kind === "song" ? "Listening, and finding a dive…" : ["dive", "choice"].includes(way.kind) ? "Finding a dive…" : "");
      /** @type {{warnings: string[]}} */
      const { warnings } = await ask(way.kind === "scene" ? "open" : "begin", way);
      listening.abort();
      dialog.close();
      resolve(warnings);
    }

    /** One at a time, since each writes a scene. @param {Way | File | string} chosen A string names a file in the folder. */
    async function begin(chosen) {
      if (busy) return;
      busy = true;
      try {
        if (typeof chosen === "string") await take(await wayFrom(new File([], chosen), chosen));
        else await (chosen instanceof File ? withUpload(chosen, async (name) => take(await wayFrom(chosen, name))) : take(chosen));
      } catch (error) {
        setText("start-status", messageOf(error));
      }
      busy = listening.signal.aborted;
    }

    onClicks({
      "start-blank": () => begin({ kind: "blank" }),
      "start-dive": () => begin({ kind: "dive" }),
      "start-song": () => chooseFile(SONGS).then(begin),
      "start-location": () => chooseFile(`${LOCATION_FILES},${FILMS},${SCENE_FILES}`).then(begin),
      "other-choices": () => listChoices(begin, listening.signal),
    });
    const { signal } = listening;
    window.addEventListener("dragover", (event) => event.preventDefault(), { signal });
    window.addEventListener("drop", (event) => {
      event.preventDefault();
      if (event.dataTransfer?.files[0]) void begin(event.dataTransfer.files[0]);
    }, { signal });
    dialog.addEventListener("close", () => {
      dialog.showModal();
      button("start-blank").click();
    }, { signal });
    dialog.showModal();
    if (offered) void begin(offered);
    void listScenes(begin, signal);
    void listChoices(begin, signal);
  });
}

/**
 * Offers the director's dives for some seeds, each by one of its landmarks.
 * @param {(way: Way) => unknown} begin
 * @param {AbortSignal} signal
 */
async function listChoices(begin, signal) {
  const first = Math.floor(Math.random() * 10000);
  const cards = Array.from({ length: CHOICES }, (_, i) => ({ seed: first + i, canvas: make("canvas", THUMBNAIL) }));
  const list = element("choices", HTMLElement);
  list.replaceChildren(...cards.map(({ seed, canvas }) => make("button", { onclick: () => begin({ kind: "choice", seed }) }, canvas, `Dive ${seed}`)));
  for (const { seed, canvas } of cards) {
    const bitmap = signal.aborted || !canvas.isConnected ? null : await picture({ channel: "choice", seed, ...THUMBNAIL });
    if (bitmap) contextOf(canvas).drawImage(bitmap, 0, 0);
  }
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
