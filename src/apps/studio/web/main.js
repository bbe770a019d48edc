import { ask, report, unplaced } from "./api.js";
import { CaptionsPanel } from "./captions-panel.js";
import { ColourPanel } from "./colour-panel.js";
import { resolved } from "./controls.js";
import { button, ignoreSecondClicks, onClicks, setText, showIf, toast } from "./dom.js";
import { listenForDrops } from "./dropping.js";
import { Editor } from "./editor.js";
import { FractalPanel } from "./fractal-panel.js";
import { listenForGestures } from "./gestures.js";
import { listenForKeys } from "./keyboard.js";
import { KeyframeBar } from "./keyframe-bar.js";
import { setUpLocationBar, showLocation } from "./location-bar.js";
import { MusicPanel } from "./music-panel.js";
import { Panels } from "./panels.js";
import { PlacesPanel } from "./places-panel.js";
import { setUpPointMenu } from "./point-menu.js";
import { setUpRenderDialog, showRender } from "./render-dialog.js";
import { ShotsPanel } from "./shots-panel.js";
import { Stage } from "./stage.js";
import { chooseScene } from "./start-screen.js";
import { Timeline } from "./timeline.js";
import { videoPanel } from "./video-panel.js";

/** How often the file and the render are looked at. */
const POLL_MS = 300;

window.addEventListener("error", (event) => report(event.error ?? event.message));
window.addEventListener("unhandledrejection", (event) => {
  event.preventDefault();
  report(event.reason);
});
ignoreSecondClicks();

/** @type {import("./types.js").State} */
const { choosing, offered } = await ask("state");
if (choosing) {
  const warnings = await chooseScene(offered);
  if (warnings.length > 0) toast(warnings.join("\n"));
}

/** @type {import("./types.js").Schema} */
const written = await ask("schema");
const schema = resolved(written, written.definitions ?? {});
const { video, colouring, keyframes } = schema.properties ?? {};
const palettes = await ask("palettes");
const editor = new Editor(await ask("state"), await ask("camera", { time: 0 }), { state: showState, view: showView });
const stage = new Stage();
const timeline = new Timeline(editor);
const keyframeBar = new KeyframeBar(editor, keyframes?.items?.properties?.["ease"], (time) => timeline.setGhost(time));
const captions = new CaptionsPanel(editor, video?.properties?.["captions"], schema.properties?.["annotations"]);
const panels = new Panels(editor, {
  colour: new ColourPanel(editor, colouring, palettes),
  fractal: new FractalPanel(editor, schema),
  music: new MusicPanel(editor, schema),
  captions,
  shots: new ShotsPanel(editor),
  video: videoPanel(editor, video),
  places: new PlacesPanel(editor),
});
/** @type {string[]} */
let warned = [];

/** @param {boolean} sceneChanged */
function showState(sceneChanged) {
  const { document: file, scene, render } = editor.state;
  document.title = `${file.unsaved ? "• " : ""}${file.file} – Mandelreel studio`;
  setText("file", file.file);
  setText("saved", file.unsaved ? "not saved" : "saved");
  setText("error", file.error || file.trouble);
  showIf("error", Boolean(file.error || file.trouble));
  showIf("conflict", file.conflict);
  showIf("draft", file.draft);
  showIf("draft-outdated", file.draftIsOutdated);
  button("save").disabled = !file.unsaved;
  button("undo").disabled = !file.canUndo;
  button("redo").disabled = !file.canRedo;
  button("nearest").disabled = scene.julia || scene.buddhabrot;
  showRender(render);
  if (!sceneChanged) return void panels.refresh();
  // Their line numbers change with every edit.
  const warnings = scene.warnings.map(unplaced);
  setText("flash-warning", warnings.filter((warning) => warning.includes("flashes a second")).join());
  if (warnings.some((warning) => !warned.includes(warning))) toast(warnings.join("\n"));
  warned = warnings;
  stage.setScene(scene);
  timeline.refresh();
}

function showView() {
  const { view, time, onPath, playing } = editor;
  showLocation(editor);
  timeline.follow();
  keyframeBar.show();
  void panels.refresh();
  setText("play", playing ? "Pause" : "Play");
  // Or the arrow keys would still move the keyframe that was last clicked.
  if (!onPath && document.activeElement?.closest("#timeline")) stage.canvas.focus({ preventScroll: true });
  return playing ? stage.glimpse({ view, time, onPath }) : stage.show({ view, time, onPath });
}

onClicks({
  undo: () => editor.takeBack("undo"),
  redo: () => editor.takeBack("redo"),
  save: () => editor.edit("save"),
  reload: () => editor.act("reload"),
  overwrite: () => editor.act("save", { overwrite: true }),
  restore: () => editor.act("draft", { restore: true }),
  discard: () => editor.act("draft", { restore: false }),
  play: () => editor.togglePlayback(),
});
window.addEventListener("beforeunload", (event) => {
  if (editor.state.document.edited && !document.body.inert) event.preventDefault();
});

listenForGestures(stage, editor);
setUpPointMenu(editor, stage, async (point) => {
  await captions.addLabel(point);
  await panels.open("captions");
  captions.selectLastLabel();
});
listenForKeys(editor);
listenForDrops(editor);
setUpLocationBar(editor);
setUpRenderDialog(editor);
showState(true);
void showView();

(function poll() {
  void editor.act("state").finally(() => setTimeout(poll, POLL_MS));
})();
