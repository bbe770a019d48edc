// Panels act on what is there now, and say what they refuse or remove.
import assert from "node:assert/strict";
import { copyFileSync, existsSync, mkdirSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";

import { inProject, KEYFRAMES, SCENE, studioTests } from "./browser.mjs";

const inStudio = studioTests(SCENE);
const TITLED = SCENE.replace("duration: 10", "duration: 10, captions: [{text: One, from: 0, to: 3}, {text: Two, from: 4, to: 6}, {text: Three, from: 7, to: 10}]");

async function addSong(studio, drives = "[{follow: bass, drive: glow, by: 0.1}]") {
  copyFileSync(inProject("scenes/pulse.opus"), join(studio.folder, "pulse.opus"));
  studio.write("scene.yaml", `${studio.read("scene.yaml").replace("fps: 4", "fps: 4, audio: pulse.opus")}music: ${drives}\n`);
  await studio.page.click("#show-music");
  await studio.shows("#drives", "drive 1");
}

inStudio("a panel that is first opened during playback adds to its list, and shows true values", async (studio, page) => {
  await page.click("#play");
  await page.click("#show-video");
  await studio.holds("#video [name=fps]", /^4$/);
  await page.click("#show-captions");
  await page.getByRole("button", { name: "Add a caption" }).click();
  assert.match(await studio.saved(), /One[^]*Two[^]*Three[^]*Caption/);
}, { scene: TITLED });

inStudio("a double click removes one caption or one keyframe", async (studio, page) => {
  await page.click("#show-captions");
  await studio.doubleClick(page.getByRole("button", { name: "Remove caption 1" }));
  await studio.marker(1).click();
  await studio.holds("#key-time", /^5$/);
  await studio.doubleClick(page.locator("#delete"));
  await studio.hasKeyframes("0.0 1", "10.0 16");
  assert.match(await studio.saved(), /Two[^]*Three/);
}, { scene: TITLED });

inStudio("a held arrow key moves one keyframe past another", async (studio, page) => {
  await studio.marker(1).focus();
  while (!(await studio.marker(2).getAttribute("title")).endsWith("zoom 4")) await page.keyboard.down("ArrowRight");
  for (let i = 0; i < 5; i++) await page.keyboard.down("ArrowRight");
  assert.match(await studio.saved(), /time: 10, zoom: 16/);
});

inStudio("Delete in the gradient removes stops, and never the keyframe", async (studio, page) => {
  await page.click("#show-colour");
  await page.click("#gradient .bar");
  for (let i = 0; i < 12; i++) await page.keyboard.press("Delete");
  assert.equal((await studio.saved()).match(/colour: "#/g).length, 2);
  await studio.hasKeyframes(...KEYFRAMES);
});

inStudio("a caption moves whole, and a file of captions joins those that were typed", async (studio, page) => {
  await page.click("#show-captions");
  await studio.type("#caption-list .item:first-child [name=from]", "6");
  await studio.holds("#caption-list [name=to]", /^9$/);
  await studio.drop("words.srt", "1\n00:00:01,000 --> 00:00:02,000\nHello\n");
  await studio.shows("#caption-file", "words.srt");
  assert.match(await studio.saved(), /"One", from: 6, to: 9[^]*Three[^]*words.srt/);
}, { scene: TITLED });

inStudio("the film ends with the song as it now starts, captions too, and removing the song names its drives", async (studio, page) => {
  await addSong(studio);
  const { songLength } = await studio.ask("tracks", { from: 0, to: 1, columns: 1 });
  await page.fill("#song-keys [name=start]", (songLength - 5).toFixed(3));
  await page.click("#fit-song");
  await studio.shows("#clock", "/ 0:05.0");
  assert.match(await studio.saved(), /"Three", from: 3.5, to: 5/);
  await page.click("#remove-song");
  await studio.shows("#toast", "removed what the song drove");
}, { scene: TITLED });

inStudio("drives that would flash are warned of", async (studio) => {
  await addSong(studio, "[{follow: loudness, drive: flow, by: 20}]");
  await studio.shows("#flash-warning", "flashes a second");
});

inStudio("the clock follows the length and a bounce, and a decimal comma is a point", async (studio, page) => {
  await page.click("#show-video");
  await studio.type("#video [name=duration]", "4");
  await studio.shows("#clock", "/ 0:04.0");
  await page.selectOption("#video [name=loop]", "bounce");
  await studio.shows("#clock", "/ 0:08.0");
  await studio.type("[name=fade-in]", "0,5");
  assert.match(await studio.save(), /fade: \[0.5, 0\]/);
});

inStudio("a refusal names its field and stays beside it", async (studio, page) => {
  await page.click("#show-video");
  await studio.type("#video [name=fps]", "-3");
  await studio.shows("#video .refusal", /^Frames a second: (?!.*yaml)/);
  await page.selectOption("#video [name=projection]", "360");
  await studio.shows("#video .refusal", /^Projection: /);
  await studio.holds("#video [name=projection]", /^flat$/);
}, { scene: `${SCENE}annotations: [{axes: true}]\n` });

inStudio("a refused palette and a failed Save are told, and the upload does not stay", async (studio, page) => {
  await studio.drop("bad.map", "no colours here");
  await studio.shows("#toast", "bad.map");
  assert.deepEqual(readdirSync(studio.folder), ["scene.yaml"]);
  await studio.marker(1).press("ArrowRight");
  await studio.shows("#saved", "not saved");
  rmSync(join(studio.folder, "scene.yaml"));
  mkdirSync(join(studio.folder, "scene.yaml"));
  await page.click("#save");
  await studio.shows("#toast", "scene.yaml");
});

inStudio("the first click on Render counts after a name was taken, and the end is told with the dialog closed", async (studio, page) => {
  studio.write("scene.mp4", "the master");
  await page.click("#show-render");
  await page.click("#start-render");
  await studio.shows("#taken", "scene.mp4 exists");
  await page.selectOption("#render [name=size]", "720p");
  await page.fill("#render [name=name]", "other");
  await page.click("#start-render", { delay: 100 });
  await page.locator("#cancel-render").waitFor();
  await page.click("#close-render");
  while (!readdirSync(studio.folder).some((name) => name.includes("other"))) await studio.ask("state");
  studio.write("other.mp4", "a newcomer");
  await studio.shows("#toast", "Wrote other-2.mp4");
  assert.equal(studio.read("other.mp4"), "a newcomer");
});

inStudio("a new colour fades in briefly where that is chosen", async (studio, page) => {
  await page.click("#show-colour");
  await page.selectOption("#scope", "short-fade");
  await studio.marker(2).click();
  await studio.shows("#scope-label", "From 0:10.0");
  await page.getByRole("radio", { name: "gold", exact: true }).click();
  await page.locator('#markers [title^="Keyframe at 0:09.0"]').waitFor();
  assert.match(await studio.saved(), /time: 10, zoom: 16, palette: gold/);
  assert.equal((await studio.ask("settings", { time: 9 })).colouring.palette, "dusk");
});

inStudio("another folder's scene of the same name opens at its own view", async (studio, page) => {
  await studio.wheel(2);
  await studio.shows("#zoom", "2.25×");
  const [{ port }, { folder }] = [new URL(page.url()), studio];
  await studio.interrupt();
  mkdirSync((studio.folder = join(folder, "other")));
  studio.write("scene.yaml", "keyframes: [{zoom: 3}]\n");
  await studio.start(["scene.yaml", "--port", port]);
  studio.folder = folder;
  await studio.shows("#zoom", /^3×/);
});

inStudio("a dropped scene opens at its own view, and the edits of the last stay in its draft", async (studio) => {
  await studio.marker(1).press("ArrowRight");
  await studio.shows("#saved", "not saved");
  await studio.wheel(1);
  await studio.drop("other.yaml", "keyframes: [{zoom: 3}]\n");
  await studio.shows("#file", "other.yaml");
  await studio.shows("#zoom", /^3×/);
  assert.ok(existsSync(join(studio.folder, ".scene.yaml.draft")));
});
