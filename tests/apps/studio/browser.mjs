// A studio in an empty folder, with a headless page on it: Chromium's, or with STUDIO_BROWSER=firefox, Firefox's.
// STUDIO_PROGRAM may name another build of the command, and TEST_THREADS its threads.
import assert from "node:assert/strict";
import { execFile, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

const { chromium, firefox } = createRequire(new URL("../../../.ci/", import.meta.url))("playwright-core");
export const inProject = (path) => fileURLToPath(new URL(`../../../${path}`, import.meta.url));
const program = process.env.STUDIO_PROGRAM ?? inProject("build/mandelreel");
const PATIENCE_MS = Number(process.env.STUDIO_PATIENCE ?? 60000);
const INTERRUPTED = 130;

export const inFirefox = process.env.STUDIO_BROWSER === "firefox";
const installed = (...names) => execFileSync("sh", ["-c", names.map((name) => `command -v ${name}`).join(" || ")], { encoding: "utf8" }).trim();

export function launch() {
  if (inFirefox) return firefox.launch({ channel: "moz-firefox", executablePath: installed("firefox-esr", "firefox") });
  return chromium.launch({ executablePath: installed("chromium", "chromium-browser"), args: ["--disable-gpu", "--disable-quic"] });
}

export const SCENE = `video: {size: 160x90, fps: 4, duration: 10}
keyframes:
  - {centre: [-0.745, 0.113]}
  - {time: 5, zoom: 4}
  - {time: 10, zoom: 16}
`;
export const KEYFRAMES = ["0.0 1", "5.0 4", "10.0 16"];

/**
 * Gives a file one browser, and returns a function that declares a test with a studio of its own. A test that has changed
 * a setting ends by checking the picture.
 */
export function studioTests(usualScene) {
  let browser;
  before(async () => (browser = await launch()));
  after(() => browser.close());
  return (name, steps, { scene = usualScene, skip, ...options } = {}) =>
    test(name, { skip }, async () => {
      const studio = await Studio.open(browser, scene, { viewport: { width: 1100, height: scene ? 480 : 620 }, ...options });
      try {
        await studio.guard(async () => {
          await steps(studio, studio.page);
          if (studio.settingsChanged) await studio.showsItsScene();
        });
      } finally {
        await studio.close();
      }
    });
}

/** In Firefox, Playwright fills a field from a script, which the browser does not count as a change. This types instead. */
function fillByTyping(page) {
  page.fill = async (selector, text) => {
    const field = page.locator(selector).first();
    await field.waitFor();
    await field.focus();
    await field.evaluate((input) => input.select());
    await page.keyboard.type(text);
  };
}

export class Studio {
  folder = mkdtempSync(join(tmpdir(), "mandelreel-studio-"));
  errors = "";
  settingsChanged = false;
  /** Each answer of 500, error in the page and death of the server so far. */
  #faults = [];
  #onFault = () => {};

  /** With no scene it opens on the start screen. */
  static async open(browser, scene, { words = scene ? ["scene.yaml"] : [], ...options } = {}) {
    const studio = new Studio();
    if (scene) studio.write("scene.yaml", scene);
    studio.page = await browser.newPage({ viewport: { width: 1100, height: 620 }, ...options });
    if (inFirefox) fillByTyping(studio.page);
    studio.page.setDefaultTimeout(PATIENCE_MS);
    studio.#watchPage();
    try {
      await studio.guard(() => studio.start(words));
    } catch (error) {
      await studio.close();
      throw error;
    }
    return studio;
  }

  #fault(what) {
    this.#faults.push(what);
    this.#onFault();
  }

  #watchPage() {
    this.page.on("pageerror", (error) => {
      // A refusal is a plain Error, which the page catches and shows. Firefox reports it even so.
      if (!inFirefox || !String(error.stack).startsWith("Error:")) this.#fault(`The page threw ${error.stack ?? error}`);
    });
    this.page.on("console", (message) => {
      // The browser itself logs each refusal, and each request to a server that a test has stopped.
      if (message.type() === "error" && !message.text().startsWith("Failed to load resource")) this.#fault(`The page logged ${message.text()}`);
    });
    this.page.on("response", (response) => {
      if (response.status() >= 500) this.#fault(`${response.url()} was answered with ${response.status()}`);
      if (response.ok() && response.url().endsWith("/api/set")) this.settingsChanged = true;
    });
  }

  #checkFaults() {
    assert.deepEqual(this.#faults, [], [...this.#faults, this.errors].join("\n"));
  }

  /** Runs some steps, and fails as soon as there is a fault, without waiting for what the fault has prevented. */
  async guard(steps) {
    this.#checkFaults();
    try {
      await Promise.race([steps(), new Promise((resolve) => (this.#onFault = resolve))]);
    } finally {
      this.#checkFaults();
    }
  }

  async start(words) {
    this.server = spawn(program, ["studio", ...words, "--no-open", "--threads", process.env.TEST_THREADS ?? "0"], { cwd: this.folder });
    this.server.stderr.on("data", (text) => {
      this.errors += text;
      if (String(text).includes("failed to answer")) this.#fault(String(text));
    });
    const { server } = this;
    this.ended = once(server, "close").then(([status, signal]) => {
      if (!server.killed || status !== INTERRUPTED) this.#fault(`The studio died, with ${signal ?? `status ${status}`}.`);
    });
    const [address] = await once(this.server.stdout, "data");
    await this.page.goto(String(address).trim());
    if (words.length > 0 && words[0] !== "--from") await this.settled();
  }

  async interrupt() {
    this.server.kill("SIGINT");
    await this.ended;
  }

  async close() {
    await this.page.context().close();
    await this.interrupt();
    rmSync(this.folder, { recursive: true });
    this.#checkFaults();
  }

  read = (name) => readFileSync(join(this.folder, name), "utf8");
  write = (name, text) => writeFileSync(join(this.folder, name), text);
  run = (...words) => execFileSync(program, words, { cwd: this.folder, encoding: "utf8" });
  settled = () => this.page.locator('#stage[aria-busy="false"]').waitFor();
  shows = (selector, text) => this.page.locator(selector, { hasText: text }).waitFor();
  holds = (selector, pattern) => this.page.waitForFunction(([s, p]) => p.test(document.querySelector(s).value), [selector, pattern]);
  marker = (index) => this.page.locator("#markers button").nth(index);

  /** Types into a field, and leaves it. */
  async type(selector, text) {
    await this.page.fill(selector, text);
    await this.page.keyboard.press("Tab");
  }

  /** Firefox counts a test's clicks by the clock, so on a busy machine it would see two single ones. */
  doubleClick(locator) {
    if (!inFirefox) return locator.dblclick();
    return locator.evaluate((button) => [1, 2].forEach((detail) => {
      document.activeElement.blur();
      button.dispatchEvent(new MouseEvent("click", { detail, bubbles: true }));
    }));
  }

  /** Presses Ctrl+Z, and waits to be told what was undone. */
  async undo(what) {
    await this.page.keyboard.press("Control+z");
    await this.shows("#toast", `Undid ${what}`);
  }

  /** What the server answers. It is asked again if a request of the page's own overtakes this one. */
  async ask(action, request = {}) {
    const response = await fetch(`${this.page.url()}api/${action}`, { method: "POST", body: JSON.stringify(request) });
    if (response.status >= 500) this.#fault(`${action} was answered with ${response.status}`);
    return response.status === 204 ? this.ask(action, request) : response.json();
  }

  /** The mean difference, in levels, between the video's part of the stage and a PNG. */
  differenceFrom(file) {
    return this.page.evaluate(async (bytes) => {
      const small = (source, ...crop) => {
        // In halves, since Firefox does not average the pixels that it skips.
        for (const [width, height] of [[512, 288], [256, 144], [128, 72], [64, 36], [32, 18]]) {
          const canvas = new OffscreenCanvas(width, height);
          canvas.getContext("2d").drawImage(source, ...crop.splice(0), 0, 0, width, height);
          source = canvas;
        }
        return source.getContext("2d").getImageData(0, 0, 32, 18).data.filter((_, i) => i % 4 < 3);
      };
      const [stage, rendered] = [document.getElementById("stage"), await createImageBitmap(new Blob([new Uint8Array(bytes)]))];
      const scale = Math.min(stage.width / rendered.width, stage.height / rendered.height);
      const [width, height] = [rendered.width * scale, rendered.height * scale];
      const [seen, wanted] = [small(stage, (stage.width - width) / 2, (stage.height - height) / 2, width, height), small(rendered)];
      return seen.reduce((sum, level, i) => sum + Math.abs(level - wanted[i]), 0) / seen.length;
    }, [...readFileSync(join(this.folder, file))]);
  }

  /** Waits until the stage shows what the command line draws of the scene, with any edits that are only in its draft. */
  async showsItsScene() {
    let difference;
    let drawn = "";
    for (const end = Date.now() + PATIENCE_MS; Date.now() < end; await this.page.waitForTimeout(100)) {
      // A view that is being explored, or a picture of playback, is no frame of the film.
      await this.page.evaluate(() => {
        const enter = new KeyboardEvent("keydown", { key: "Enter" });
        if (document.getElementById("key-label").textContent === "New at") document.querySelector("#markers button").dispatchEvent(enter);
      });
      await this.settled();
      const { document: file, scene } = await this.ask("state");
      const text = file.edited ? JSON.parse(this.read(`.${file.file}.draft`)).drafts.at(-1).text : this.read(file.file);
      const time = Number(await this.page.getAttribute("#strip", "aria-valuenow")) + (scene.shots[scene.shot]?.from ?? 0);
      const stage = await this.page.locator("#stage").boundingBox();
      const scale = Math.min(stage.width / scene.width, stage.height / scene.height);
      const words = ["--time", String(time), "--size", `${Math.round(scene.width * scale)}x${Math.round(scene.height * scale)}`];
      const wanted = [text, ...words].join();
      this.write("expected.yaml", text);
      if (wanted !== drawn) await promisify(execFile)(program, ["frame", "expected.yaml", ...words, "-o", "expected.png"], { cwd: this.folder });
      drawn = wanted;
      if ((difference = await this.differenceFrom("expected.png")) < 3) return;
    }
    assert.fail(`The stage differs from the scene's frame by ${difference} levels.`);
  }

  /** Waits until the keyframes are these, each as "time zoom". */
  hasKeyframes(...wanted) {
    return this.page.waitForFunction(
      (text) => [...document.querySelectorAll("#markers button")].map(({ title }) => title.replace(/Keyframe at 0:0?(.*), zoom/, "$1")).join() === text,
      wanted.join(),
    );
  }

  async wheel(notches) {
    const box = await this.page.locator("#stage").boundingBox();
    await this.page.mouse.move(box.x + box.width / 2, box.y + box.height / 2);
    for (let i = 0; i < notches; i++) await this.page.mouse.wheel(0, -100);
  }

  paste(text) {
    return this.page.evaluate((words) => {
      const clipboardData = new DataTransfer();
      clipboardData.setData("text", words);
      // Firefox empties the data of a ClipboardEvent that a script makes.
      document.body.dispatchEvent(Object.assign(new Event("paste", { bubbles: true }), { clipboardData }));
    }, text);
  }

  drop(name, text) {
    return this.page.evaluate((file) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([file.text], file.name));
      document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
    }, { name, text });
  }

  async choose(button, path) {
    const [chooser] = await Promise.all([this.page.waitForEvent("filechooser"), this.page.click(button)]);
    await chooser.setFiles(path);
  }

  /** Presses Ctrl+S, and returns the scene's text once the server has answered. */
  async save(name = "scene.yaml") {
    await Promise.all([this.page.waitForResponse(/\/save\b/), this.page.keyboard.press("Control+s")]);
    await this.shows("#saved", /^saved/);
    return this.read(name);
  }

  /** Saves once an edit has arrived. */
  async saved(name) {
    await this.shows("#saved", "not saved");
    return this.save(name);
  }
}
