import { ask } from "./api.js";
import { button, element, setText } from "./dom.js";

const dialog = element("render", HTMLDialogElement);
const form = element("render-form", HTMLFormElement);
/** Why the last attempt did not start. */
let refusal = "";

/** @param {"command" | "render"} action */
async function send(action) {
  refusal = "";
  try {
    /** @type {{command: string}} */
    const { command } = await ask(action, Object.fromEntries(new FormData(form)));
    setText("command", command);
  } catch (error) {
    refusal = error instanceof Error ? error.message : String(error);
  }
}

/** @param {() => unknown} refresh Fetches the state again. */
export function setUpRenderDialog(refresh) {
  button("show-render").addEventListener("click", () => {
    dialog.showModal();
    void send("command");
  });
  form.addEventListener("change", () => void send("command"));
  button("start-render").addEventListener("click", () => void send("render").then(refresh));
  button("cancel-render").addEventListener("click", () => void ask("cancel-render"));
  button("close-render").addEventListener("click", () => dialog.close());
}

/** @param {import("./types.js").RenderState} render */
export function showRender({ phase, fraction, message }) {
  const running = phase === "running";
  element("progress", HTMLProgressElement).value = phase === "done" ? 1 : fraction;
  setText("render-status", refusal || message);
  setText("show-render", running ? `Rendering ${Math.round(fraction * 100)}%` : "Render…");
  button("start-render").disabled = running;
  button("cancel-render").disabled = !running;
}
