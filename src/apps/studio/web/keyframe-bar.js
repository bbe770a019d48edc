import { button, element, make, onClicks, setText, showIf } from "./dom.js";

/** The controls for the selected keyframe, or for a new one. */
export class KeyframeBar {
  #field = element("key-time", HTMLInputElement);
  #ease = element("ease", HTMLSelectElement);
  /** A time that the user typed for a new keyframe stays until it is used, or the playhead moves. */
  #typedAt = NaN;
  #editor;
  #preview;

  /**
   * @param {import("./editor.js").Editor} editor
   * @param {import("./types.js").Schema | undefined} ease
   * @param {(time: number | undefined) => void} preview Shows where a new keyframe would go.
   */
  constructor(editor, ease, preview) {
    this.#editor = editor;
    this.#preview = preview;
    this.#ease.append(...(ease?.enum ?? []).map((name) => make("option", {}, String(name))));
    this.#ease.title = ease?.description ?? "";
    this.#ease.addEventListener("change", () => void editor.set({ section: "keyframe", key: "ease", value: this.#ease.value, index: editor.selected }));
    this.#field.addEventListener("input", () => {
      this.#typedAt = editor.time;
      this.show();
    });
    this.#field.addEventListener("keydown", (event) => {
      if (event.key !== "Enter") return;
      if (!this.#holdsKeyframe) button("add").click();
      element("stage", HTMLElement).focus();
    });
    this.#field.addEventListener("blur", () => void this.#moveKeyframe());
    onClicks({
      add: () => this.#add(),
      update: () => editor.edit("put-keyframe", { label: "setting the keyframe", time: editor.time, view: editor.view }, editor.time),
      delete: () => editor.edit("delete-keyframe", () => editor.selected >= 0 && { label: "deleting the keyframe", index: editor.selected }),
    });
  }

  /** Whether the field is the selected keyframe's own time. */
  get #holdsKeyframe() {
    return this.#editor.onPath && this.#editor.selected >= 0;
  }

  get #typed() {
    return this.#typedAt === this.#editor.time && this.#field.value !== "" ? this.#field.valueAsNumber : undefined;
  }

  get #newTime() {
    return (this.#holdsKeyframe ? undefined : this.#typed) ?? this.#editor.timeForNewKeyframe;
  }

  async #add() {
    const time = this.#newTime;
    await this.#editor.edit("add-keyframe", { label: "adding the keyframe", time, view: this.#editor.view }, time);
    this.#typedAt = NaN;
  }

  async #moveKeyframe() {
    const time = this.#typed;
    if (!this.#holdsKeyframe || time === undefined) return;
    this.#typedAt = NaN;
    await this.#editor.edit("move-keyframe", { label: "moving the keyframe", index: this.#editor.selected, time }, time).finally(() => this.show());
  }

  show() {
    const { selected, onPath, playing, time, state } = this.#editor;
    const { keyframes } = state.scene;
    const holds = this.#holdsKeyframe && !playing;
    if (this.#typedAt !== time) {
      this.#typedAt = NaN;
      this.#field.value = String(Number((holds ? time : this.#newTime).toFixed(3)));
    }
    setText("key-label", holds ? "Keyframe at" : "New at");
    showIf("ease-label", holds && selected < keyframes.length - 1);
    this.#ease.value = keyframes[selected]?.ease ?? "smooth";
    showIf("update", selected >= 0 && !onPath);
    showIf("delete", holds && keyframes.length > 1);
    button("update").disabled = button("update").hidden;
    button("delete").disabled = button("delete").hidden;
    // The last one's view may be held for a while. Any other's would only be a copy.
    button("add").disabled = holds && selected < keyframes.length - 1;
    setText("add", holds && !button("add").disabled ? "Add a hold" : "Add keyframe");
    this.#preview(onPath ? undefined : this.#newTime);
  }
}
