// Making films with no YAML typed.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";

import { inFirefox, inProject, studioTests } from "./browser.mjs";

const SONG = inProject("scenes/pulse.opus");
const fromNothing = studioTests();

fromNothing("three keyframes, a look, a song and a title make the film that the command line makes", async (studio, page) => {
  await page.click("#start-blank");
  await studio.settled();
  await studio.paste("-0.745, 0.113, 20");
  await studio.shows("#zoom", "20×");
  await page.click("#add");
  await studio.shows("#clock", "0:03.0 / 0:03.0");
  await studio.wheel(3);
  await studio.shows("#zoom", "67.5×");
  await page.click("#add");
  await studio.hasKeyframes("0.0 1", "3.0 20", "4.2 67.5");
  await page.click("#show-colour");
  await page.getByRole("radio", { name: "chrome" }).click();
  await page.click("#show-music");
  await studio.choose("#choose-song", SONG);
  await studio.shows("#drives", "drive 1");
  await page.click("#show-captions");
  await page.getByRole("button", { name: "Add a caption" }).click();
  await studio.holds("#captions textarea", /Title/);
  await studio.type("#captions textarea", "A {first} film: #1");
  await page.click("#show-video");
  await studio.type("#video [name=size]", "320x180");
  await studio.type("#video [name=fps]", "6");

  await page.click("#show-render");
  await studio.type("[name=name]", "my film");
  await page.selectOption("[name=format]", "webm");
  await studio.shows("#estimate", "25 frames of 320×180, in about");
  await page.click("#start-render");
  await page.waitForFunction(() => document.querySelector("#result video")?.currentTime > 0);

  for (const part of [/look: chrome/, /audio: pulse.opus/, /follow: /, /"A {first} film: #1"/]) assert.match(studio.read("scene.yaml"), part);

  // Pieces end by the clock, and each begins with a keyframe, so only lossless films decode alike.
  await page.selectOption("[name=format]", "mkv");
  await page.click("#start-render");
  await studio.shows("#render-status", "Wrote my film.mkv");
  studio.run("render", "scene.yaml", "-o", "again.mkv", "--quiet");
  const frames = (file) => execFileSync("ffmpeg", ["-v", "error", "-i", file, "-f", "framemd5", "-"], { cwd: studio.folder, encoding: "utf8" });
  assert.equal(frames("my film.mkv"), frames("again.mkv"));
  assert.equal(frames("my film.webm").match(/^0,/gm).length, 25);
});

fromNothing("a song begins a dive whose keyframes snap to its beats, and which plays with sound", async (studio, page) => {
  await studio.choose("#start-song", SONG);
  await page.locator("#snap").waitFor();
  const { beats } = await page.evaluate(async () => (await import("./api.js")).ask("tracks", { from: 0, to: 1, columns: 1 }));
  await studio.marker(1).press("ArrowRight");
  await page.selectOption("#ease", "in-out");
  const text = await studio.saved("pulse.yaml");
  assert.ok(beats.includes(Number([...text.matchAll(/time: ([\d.]+)/g)][1][1])));
  assert.match(text, /ease: in-out/);

  const before = (await studio.marker(1).boundingBox()).x - (await studio.marker(0).boundingBox()).x;
  await studio.marker(0).click();
  await page.click("#closer");
  assert.ok(Math.abs((await studio.marker(1).boundingBox()).x - (await studio.marker(0).boundingBox()).x - 2 * before) < 2);

  // Firefox plays nothing on a machine with no sound device.
  if (inFirefox) return;
  await page.evaluate(() => {
    const { start } = AudioBufferSourceNode.prototype;
    AudioBufferSourceNode.prototype.start = function (when) {
      (window.heard ??= []).push({ when, loud: this.buffer.getChannelData(0).some((level) => level > 0.05) });
      start.call(this, when);
    };
  });
  await page.keyboard.press("Space");
  await page.waitForFunction(() => window.heard?.length > 1);
  const [first, second] = await page.evaluate(() => window.heard);
  assert.ok(first.loud && Math.abs(second.when - first.when - 2) < 1e-4);
});

fromNothing("a gallery scene takes new stops, layers, a formula and a Julia constant, and keeps its comments", async (studio, page) => {
  await page.locator("#gallery button", { hasText: "palette-cycle" }).click();
  await studio.settled();
  const comment = studio.read("palette-cycle.yaml").split("\n")[0];
  await page.keyboard.press("c");
  await page.locator("#gradient .stops button").first().press("ArrowRight");
  await page.locator("#gradient [type=color]").fill("#123456");
  await page.click("#layer-group summary");
  await page.getByRole("button", { name: "Add a layer" }).click();
  await page.selectOption("#layers [name=mode]", "screen");
  await page.click("#show-fractal");
  await page.selectOption("[name=formula]", "burning-ship");
  await page.check("[name=julia]");
  await page.click("#constants", { position: { x: 138, y: 101 } });
  await studio.holds("[name=constant]", /^-0\.[34]/);
  await studio.type("#stretch-keys [name=factor]", "2");
  const text = await studio.saved("palette-cycle.yaml");
  for (const part of [/at: 0.01, colour: "#123456"/, /mode: screen/, /formula: burning-ship/, /constant: \[-0\.[34]/, /factor: 2/]) assert.match(text, part);
  assert.ok(text.startsWith(comment));
});

fromNothing("a saved location begins a dive beside the scene that was there", async (studio) => {
  studio.write("spot.yaml", "mine");
  await studio.page.locator("#start[open]").waitFor();
  await studio.drop("spot.kfr", "Re: -0.7\nIm: 0.3\nZoom: 20\n");
  await studio.shows("#file", "spot-2.yaml");
  assert.equal(studio.read("spot.yaml"), "mine");
});

fromNothing("an automatic dive is offered again at the next start", async (studio, page) => {
  await page.click("#start-dive");
  await studio.shows("#file", "dive.yaml");
  await studio.interrupt();
  await studio.start([]);
  await page.locator("#recent button", { hasText: "dive.yaml" }).click();
  await studio.shows("#file", "dive.yaml");
});

fromNothing("a double click on a card of the gallery writes one scene", async (studio, page) => {
  await page.locator("#gallery button", { hasText: "palette-cycle" }).dblclick();
  await studio.settled();
  assert.deepEqual(readdirSync(studio.folder), ["palette-cycle.yaml"]);
});

fromNothing("a choice of the director's is the dive of its seed", async (studio, page) => {
  const card = page.locator("#choices button").nth(1);
  const seed = (await card.textContent()).split(" ")[1];
  await card.click();
  await studio.shows("#file", "dive.yaml");
  studio.run("new", "--dive", "1e40", "--seed", seed, "-o", "same.yaml", "--quiet");
  assert.equal(studio.read("dive.yaml"), studio.read("same.yaml"));
  await page.locator('#markers [data-landmark="minibrot"]').last().waitFor();
});

fromNothing("a song that is named with --from begins its film", async (studio, page) => {
  await page.locator("#snap").waitFor();
  await studio.settled();
  assert.match(studio.read("pulse.yaml"), /audio: .*pulse\.opus/);
  assert.ok(readdirSync(studio.folder).includes("pulse.opus"));
}, { words: ["--from", SONG] });

fromNothing("a look covers the whole of a song's film", async (studio, page) => {
  await studio.choose("#start-song", SONG);
  await studio.settled();
  await page.click("#show-colour");
  await page.getByRole("radio", { name: "chrome" }).click();
  assert.doesNotMatch((await studio.saved("pulse.yaml")).split("keyframes:")[1], /palette:|look:/);
  const { bars, sections } = await studio.ask("tracks", { from: 0, to: 1, columns: 1 });
  assert.ok(bars.length > 2 && sections.length > 0);
});
