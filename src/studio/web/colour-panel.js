import { ask } from "./api.js";
import { button, element } from "./dom.js";

/** The palettes and the colouring's controls. */
export class ColourPanel {
  #form = element("colour", HTMLFormElement);
  #palettes = element("palettes", HTMLElement);
  #onKeyframe = element("on-keyframe", HTMLInputElement);
  #gesture = 0;
  #set;

  /** @param {(change: {key: string, value: string, gesture: string}, onKeyframe: boolean) => void} set */
  constructor(set) {
    this.#set = set;
    button("show-colour").addEventListener("click", () => this.toggle());
    this.#form.addEventListener("submit", (event) => event.preventDefault());
    this.#form.addEventListener("input", ({ target }) => {
      if (target instanceof HTMLInputElement && (target.type === "range" || target.type === "color")) this.#send(target);
    });
    this.#form.addEventListener("change", ({ target }) => {
      if (target instanceof HTMLSelectElement || (target instanceof HTMLInputElement && target.name)) this.#send(target);
      this.#gesture++;
    });
    void this.#listPalettes();
  }

  toggle() {
    this.#form.hidden = !this.#form.hidden;
    button("show-colour").setAttribute("aria-expanded", String(!this.#form.hidden));
  }

  /**
   * @param {import("./types.js").Colouring} colouring
   * @param {boolean} atKeyframe
   */
  show(colouring, atKeyframe) {
    for (const [key, value] of Object.entries(colouring)) {
      const control = this.#form.elements.namedItem(key);
      const known = control instanceof HTMLInputElement || control instanceof HTMLSelectElement;
      if (known && !control.matches(":active, [name=cycle]:focus")) control.value = String(value);
    }
    this.#palettes.dataset["chosen"] = colouring.palette;
    this.#markChosen();
    this.#onKeyframe.disabled = !atKeyframe;
    this.#onKeyframe.checked &&= atKeyframe;
  }

  #markChosen() {
    for (const swatch of this.#palettes.children) {
      swatch.setAttribute("aria-checked", String(swatch.textContent === this.#palettes.dataset["chosen"]));
    }
  }

  /** @param {{name: string, value: string}} control */
  #send({ name, value }) {
    const change = { key: name, value: value.trim().toLowerCase(), gesture: `${name} ${this.#gesture}` };
    this.#set(change, this.#onKeyframe.checked );
  }

  async #listPalettes() {
    /** @type {import("./types.js").Palette[]} */
    const palettes = await ask("palettes");
    for (const { name, description, colours } of palettes) {
      const swatch = Object.assign(document.createElement("button"), { type: "button", textContent: name, title: description });
      swatch.setAttribute("role", "radio");
      swatch.style.backgroundImage = `linear-gradient(90deg, ${colours.join(", ")})`;
      swatch.addEventListener("click", () => {
        this.#send({ name: "palette", value: name });
        this.#gesture++;
      });
      this.#palettes.append(swatch);
    }
    this.#markChosen();
  }
}
