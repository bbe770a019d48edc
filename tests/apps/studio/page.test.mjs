// The studio as a user meets it, in headless Chromium.
import assert from "node:assert/strict";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, test } from "node:test";

import { launch, Studio } from "./browser.mjs";

const START = "# keep me\nvideo: {size: 320x180, fps: 5}\nkeyframes:\n  - centre: [0, 1]  # and me\n    zoom: 1e20\n";
let browser, studio, page, folder, scene, mandelreel, settled, shows;

/** The tests share one studio, and go on from each other. */
const step = (name, steps) => test(name, () => studio.guard(steps));

before(async () => {
  browser = await launch();
  studio = await Studio.open(browser, START);
  ({ page, folder, run: mandelreel, settled, shows } = studio);
  scene = join(folder, "scene.yaml");
});

after(async () => {
  try {
    await studio?.close();
  } finally {
    await browser?.close();
  }
});

step("a view that is zoomed to, added and saved is the one that the command line renders", async () => {
  await page.mouse.move(560, 250);
  for (let i = 0; i < 5; i++) await page.mouse.wheel(0, -100);
  await page.mouse.down();
  await page.mouse.move(500, 280, { steps: 3 });
  await page.mouse.up();
  await page.keyboard.press("[");
  await shows("#zoom", "7.6 × 10²⁰");
  const location = await page.inputValue("#location");
  await page.click("#add");
  await shows("#clock", "0:03.0 / 0:03.0");
  await page.keyboard.press("Control+s");
  await shows("#saved", /^saved/);
  await settled();

  assert.ok(readFileSync(scene, "utf8").startsWith(START));
  const { centre, zoom, rotation } = JSON.parse(mandelreel("info", "scene.yaml", "--json", "--time", "3")).camera;
  const [, re, im, shown] = /centre: \[(.*), (.*)\], zoom: (.*), rotation: 5$/.exec(location);
  assert.deepEqual([Number(centre[0]), centre[1], zoom, rotation], [Number(re), im, shown, 5]);
  mandelreel("frame", "scene.yaml", "--time", "3", "-o", "end.png", "--quiet");
  mandelreel("frame", "scene.yaml", "--time", "2", "-o", "earlier.png", "--quiet");
  assert.ok((await studio.differenceFrom("end.png")) < 3);
  assert.ok((await studio.differenceFrom("earlier.png")) > 6);
});

step("keyframes and colours can be changed and undone", async () => {
  const saved = readFileSync(scene, "utf8");
  await page.locator("#markers button").last().press("ArrowLeft");
  await shows("#clock", "/ 0:02.8");
  await page.click("#show-colour");
  await page.getByRole("radio", { name: "ember", exact: true }).click();
  await shows('#palettes [aria-checked="true"]', "ember");
  await studio.showsItsScene();
  await page.click("#delete");
  await shows("#clock", "/ 0:00.0");
  for (let i = 0; i < 3; i++) await page.click("#undo");
  await shows("#saved", /^saved/);
  assert.equal(readFileSync(scene, "utf8"), saved);
});

step("a slider can be undone from the keyboard", async () => {
  await page.locator("[name=relief]").press("End");
  await shows("#saved", "not saved");
  await studio.showsItsScene();
  await page.keyboard.press("Control+z");
  await shows("#saved", /^saved/);
});

step("playback runs to the end", async () => {
  await page.locator("#markers button").first().click();
  await page.click("#play");
  await shows("#play", "Pause");
  await shows("#clock", "0:03.0 / 0:03.0");
  await shows("#play", "Play");
});

step("a pasted location leads to its nearest small copy", async () => {
  await page.fill("#location", "Re: -1.7548 Im: 0.0001 Zoom: 8");
  await page.keyboard.press("Enter");
  await shows("#zoom", "8×");
  await page.click("#nearest");
  await shows("#toast", "period 3");
});

step("a render from the page shows its command and writes the video", async () => {
  await page.click("#show-render");
  await page.selectOption("#render [name=quality]", "draft");
  await shows("#command", "mandelreel render scene.yaml -o scene.mp4 --quality draft");
  await page.click("#start-render");
  await shows("#render-status", "Wrote scene.mp4");
  assert.ok(existsSync(join(folder, "scene.mp4")));
  await page.click("#close-render");
});

step("another editor's mistake shows with its line, as text", async () => {
  writeFileSync(scene, `${START}    <img src=x>: 1\n`);
  await shows("#error", "scene.yaml:6:5: unknown key '<img src=x>'");
  assert.equal(await page.locator("#error img").count(), 0);
});
