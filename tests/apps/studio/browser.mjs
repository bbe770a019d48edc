// A studio in an empty folder, with a headless page on it: Chromium's, or with STUDIO_BROWSER=firefox, Firefox's.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { fileURLToPath } from "node:url";

const { chromium, firefox } = createRequire(new URL("../../../.ci/", import.meta.url))("playwright-core");
export const inProject = (path) => fileURLToPath(new URL(`../../../${path}`, import.meta.url));
const program = inProject("build/mandelreel");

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

/** Gives a file one browser, and returns a function that declares a test with a studio of its own. */
export function studioTests(usualScene) {
  let browser;
  before(async () => (browser = await launch()));
  after(() => browser.close());
  return (name, steps, { scene = usualScene, skip, ...options } = {}) =>
    test(name, { skip }, async () => {
      const studio = await Studio.open(browser, scene, { viewport: { width: 1100, height: scene ? 480 : 620 }, ...options });
      await steps(studio, studio.page).finally(() => studio.close());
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

  /** With no scene it opens on the start screen. */
  static async open(browser, scene, options = {}) {
    const studio = new Studio();
    if (scene) studio.write("scene.yaml", scene);
    studio.page = await browser.newPage({ viewport: { width: 1100, height: 620 }, ...options });
    if (inFirefox) fillByTyping(studio.page);
    studio.page.setDefaultTimeout(Number(process.env.STUDIO_PATIENCE ?? 60000));
    await studio.start(scene ? ["scene.yaml"] : []);
    return studio;
  }

  async start(words) {
    this.server = spawn(program, ["studio", ...words, "--no-open"], { cwd: this.folder });
    this.server.stderr.on("data", (text) => (this.errors += text));
    const [address] = await once(this.server.stdout, "data");
    await this.page.goto(String(address).trim());
    if (words.length > 0) await this.settled();
  }

  async interrupt() {
    if (this.server.signalCode) throw new Error(`The studio died of ${this.server.signalCode}. ${this.errors}`);
    this.server.kill("SIGINT");
    await once(this.server, "close");
  }

  async close() {
    await this.page.context().close();
    await this.interrupt();
    rmSync(this.folder, { recursive: true });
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
    return response.status === 204 ? this.ask(action, request) : response.json();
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
