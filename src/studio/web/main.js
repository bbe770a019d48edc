import { ask } from "./api.js";
import { ColourPanel } from "./colour-panel.js";
import { button, element, setText, toast } from "./dom.js";
import { Editor } from "./editor.js";
import { listenForGestures } from "./gestures.js";
import { listenForKeys } from "./keyboard.js";
import { setUpLocationBar, showLocation } from "./location-bar.js";
import { setUpRenderDialog, showRender } from "./render-dialog.js";
import { Stage } from "./stage.js";
import { Timeline } from "./timeline.js";

/** How often the file and the render are looked at. */
const POLL_MS = 300;

window.addEventListener("error", (event) => toast(event.error?.message ?? event.message));
window.addEventListener("unhandledrejection", (event) => toast(event.reason?.message ?? String(event.reason)));

const editor = new Editor(await ask("state"), await ask("camera", { time: 0 }), { state: showState, view: showView });
const keyTime = element("key-time", HTMLInputElement);
/** A time that the user typed stays while they explore. */
let timeIsTyped = false;
const stage = new Stage();
const timeline = new Timeline({
  seek: (time) => void editor.seek(time),
  moveKeyframe: (index, time) => void editor.act("move-keyframe", { index, time }, time),
});
const colourPanel = new ColourPanel((change, onKeyframe) => {
  void editor.act("set-colouring", { ...change, time: editor.time, ...(onKeyframe ? { index: editor.selected } : {}) });
});

/** @param {boolean} sceneChanged */
function showState(sceneChanged) {
  const { document: file, scene, render } = editor.state;
  document.title = `${file.unsaved ? "• " : ""}${file.file} – Mandelreel studio`;
  setText("file", file.file);
  setText("saved", file.unsaved ? "not saved" : "saved");
  setText("error", file.error);
  element("error", HTMLElement).hidden = !file.error;
  element("conflict", HTMLElement).hidden = !file.conflict;
  button("save").disabled = !file.unsaved;
  button("undo").disabled = !file.canUndo;
  button("redo").disabled = !file.canRedo;
  button("nearest").disabled = scene.julia;
  showRender(render);
  if (!sceneChanged) return;
  stage.setScene(scene);
  timeline.setScene(scene);
}

function showView() {
  const { view, time, onPath, playing, selected } = editor;
  showLocation(view);
  timeline.setTime(time, selected);
  colourPanel.show(editor.camera.colouring, selected >= 0);
  setText("play", playing ? "Pause" : "Play");
  if (onPath) timeIsTyped = false;
  if (!timeIsTyped) keyTime.value = String(Number(editor.timeForNewKeyframe.toFixed(2)));
  button("update").disabled = selected < 0 || onPath;
  button("delete").disabled = selected < 0 || editor.state.scene.keyframes.length < 2;
  return playing ? stage.glimpse({ view, time, onPath }) : stage.show({ view, time, onPath });
}

/** @type {Record<string, () => Promise<void>>} */
const clicks = {
  undo: () => editor.act("undo"),
  redo: () => editor.act("redo"),
  save: () => editor.act("save"),
  reload: () => editor.act("reload"),
  overwrite: () => editor.act("save", { overwrite: true }),
  play: () => editor.togglePlayback(),
  add: () => editor.putKeyframe(keyTime.value === "" ? editor.timeForNewKeyframe : keyTime.valueAsNumber),
  update: () => editor.putKeyframe(editor.time),
  delete: () => editor.act("delete-keyframe", { index: editor.selected }),
};
for (const [id, click] of Object.entries(clicks)) button(id).addEventListener("click", click);
keyTime.addEventListener("input", () => (timeIsTyped = true));
keyTime.addEventListener("keydown", (event) => event.key === "Enter" && button("add").click());

window.addEventListener("beforeunload", (event) => {
  if (editor.state.document.unsaved && editor.state.document.canUndo) event.preventDefault();
});

listenForGestures(stage, (move) => editor.move(move));
listenForKeys(editor);
setUpLocationBar(editor);
setUpRenderDialog(() => editor.act("state"));
showState(true);
void showView();

(function poll() {
  void editor.act("state").finally(() => setTimeout(poll, POLL_MS));
})();
