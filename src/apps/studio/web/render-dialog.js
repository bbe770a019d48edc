import { ask, messageOf, Overtaken } from "./api.js";
import { button, element, make, onClicks, setText, showIf, toast } from "./dom.js";

const dialog = element("render", HTMLDialogElement);
const form = element("render-form", HTMLFormElement);
const nameField = /** @type {HTMLInputElement} */ (form.elements.namedItem("name"));
const result = element("result", HTMLElement);
/** Why the last attempt did not start. */
let refusal = "";
/** What saving the scene did besides. */
let saveNotice = "";
let wasRunning = false;
let [freeName, described, played] = ["", 0, ""];

const order = () => Object.fromEntries(new FormData(form));

/** Shows the command and whether its name is taken, and resolves to that. */
async function describe() {
  const turn = ++described;
  /** @type {{command: string, exists: boolean, file: string, freeName: string}} */
  const answer = await ask("command", order());
  if (turn !== described) return true;
  freeName = answer.freeName;
  setText("command", answer.command);
  setText("taken-text", `${answer.file} exists.`);
  setText("rename", `Render as ${freeName}`);
  return answer.exists;
}

async function estimate() {
  refusal = "";
  showIf("taken", false);
  setText("estimate", "Estimating…");
  try {
    await describe();
    setText("estimate", /** @type {{estimate: string}} */ (await ask("estimate", order())).estimate);
  } catch (error) {
    if (!(error instanceof Overtaken)) setText("estimate", messageOf(error));
  }
}

/** @param {import("./editor.js").Editor} editor */
export function setUpRenderDialog(editor) {
  /** @param {boolean} replace */
  async function render(replace) {
    refusal = "";
    try {
      const taken = (await describe()) && !replace;
      showIf("taken", taken);
      if (taken) return button("rename").focus();
      saveNotice = /** @type {{notice: string}} */ (await ask("render", { ...order(), replace })).notice;
      wasRunning = true;
      played = "";
      result.replaceChildren();
    } catch (error) {
      refusal = messageOf(error);
    }
    await editor.act("state");
  }

  form.addEventListener("change", () => void estimate());
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    void render(false);
  });
  dialog.addEventListener("close", () => result.querySelector("video")?.pause());
  onClicks({
    "show-render": async () => {
      nameField.value ||= editor.state.document.file.replace(/^.*\/\.*|\.[^./]*$/g, "");
      dialog.showModal();
      await editor.edit("state");
      await estimate();
    },
    rename: () => (nameField.value = freeName) && render(false),
    replace: () => render(true),
    "cancel-render": () => ask("cancel-render"),
    "close-render": () => dialog.close(),
  });
}

/** @param {import("./types.js").RenderState} render */
export function showRender({ phase, fraction, message, film }) {
  const running = phase === "running";
  element("progress", HTMLProgressElement).value = phase === "done" ? 1 : fraction;
  setText("render-status", refusal || [saveNotice, message].join("\n").trim());
  if (wasRunning && !running && !dialog.open) toast(message);
  wasRunning = running;
  setText("show-render", running ? `Rendering ${Math.round(fraction * 100)}%` : "Render…");
  button("start-render").disabled = running;
  showIf("cancel-render", running);
  if (film === played || !dialog.open) return;
  played = film;
  const src = `film?${Date.now()}`;
  const onerror = () => result.replaceChildren(make("p", {}, "This browser cannot play it. Open it in a video player."));
  if (film) result.replaceChildren(/\.(gif|webp)$/.test(film) ? make("img", { src, alt: film }) : make("video", { src, controls: true, autoplay: true, onerror }));
}
