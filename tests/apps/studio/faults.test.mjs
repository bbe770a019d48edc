// Ways in which a user could lose work, or be surprised.
import assert from "node:assert/strict";

import { inFirefox, KEYFRAMES, SCENE, studioTests } from "./browser.mjs";

const inStudio = studioTests(SCENE);

async function middleOf(locator) {
  const { x, y, width, height } = await locator.boundingBox();
  return { x: x + width / 2, y: y + height / 2 };
}

inStudio("a view outlasts the timeline, playback and a reload, and a bookmark outlasts the server", async (studio, page) => {
  await studio.wheel(2);
  await studio.shows("#zoom", "2.25×");
  await page.reload();
  await studio.shows("#zoom", "2.25×");
  await studio.marker(2).click();
  await studio.shows("#zoom", "16×");
  await page.click("#undo");
  await studio.shows("#zoom", "2.25×");
  await page.keyboard.press("Space");
  await studio.shows("#clock", /0:00.[1-9] \//);
  await page.keyboard.press("Alt+ArrowLeft");
  await studio.shows("#zoom", "2.25×");
  await page.keyboard.press("b");
  await studio.shows("#toast", "Bookmarked");
  await studio.interrupt();
  await studio.start(["scene.yaml"]);
  await studio.settled();
  await page.click("#show-places");
  await page.getByRole("button", { name: "Go" }).click();
  await studio.shows("#zoom", "2.25×");
});

inStudio("after a click on a diamond, zooming gives the arrows back to the view", async (studio, page) => {
  await studio.marker(1).click();
  await studio.shows("#zoom", "4×");
  await page.keyboard.press("+");
  await page.keyboard.press("ArrowLeft");
  await studio.holds("#location", /\[-0\.81/);
  await studio.hasKeyframes(...KEYFRAMES);
});

inStudio("deeper views go after the last keyframe at its speed, and the duration follows both ways", async (studio, page) => {
  await page.click("#strip", { position: { x: 300, y: 20 } });
  await studio.shows("#clock", "0:03");
  await studio.paste("-0.745, 0.113, 64");
  await studio.holds("#key-time", /^15$/);
  assert.ok(await page.isVisible("#ghost"));
  await page.click("#add");
  await studio.hasKeyframes(...KEYFRAMES, "15.0 64");
  await studio.paste("-0.745, 0.113, 128");
  await studio.holds("#key-time", /^17.5$/);
  await page.click("#add");
  await studio.shows("#clock", "0:17.5 / 0:17.5");
  await page.click("#delete");
  await studio.shows("#clock", "0:15.0 / 0:15.0");
});

inStudio("a typed time moves the keyframe, replaces none, and outlasts other changes", async (studio, page) => {
  await studio.marker(1).click();
  await studio.holds("#key-time", /^5$/);
  await page.fill("#key-time", "6");
  await page.keyboard.press("Enter");
  await studio.hasKeyframes("0.0 1", "6.0 4", "10.0 16");
  await studio.shows("#clock", "0:06.0 /");
  await page.fill("#key-time", "10");
  await page.keyboard.press("Enter");
  await studio.shows("#toast", "at 10 s already");
  await studio.wheel(1);
  await studio.shows("#key-label", "New at");
  await page.fill("#key-time", "8");
  await studio.wheel(1);
  await page.click("#show-colour");
  await page.getByRole("radio", { name: "gold", exact: true }).click();
  await studio.shows('#palettes [aria-checked="true"]', "gold");
  await page.click("#add");
  await studio.hasKeyframes("0.0 1", "6.0 4", "8.0 9", "10.0 16");
});

inStudio("edits outlast Ctrl-C, and the other version outlasts a conflict", async (studio, page) => {
  await studio.marker(2).press("ArrowLeft");
  await studio.shows("#saved", "not saved");
  await studio.interrupt();
  assert.match(studio.errors, /unsaved edits are kept/);
  page.on("dialog", (dialog) => dialog.accept());
  await studio.start(["scene.yaml"]);
  await page.click("#restore");
  await studio.hasKeyframes("0.0 1", "5.0 4", "9.8 16");
  studio.write("scene.yaml", `${SCENE}# theirs\n`);
  await page.click("#overwrite");
  await studio.shows("#toast", "scene-overwritten.yaml");
  assert.match(studio.read("scene-overwritten.yaml"), /theirs/);
  await page.click("#undo");
  await studio.shows("#saved", "not saved");
  assert.ok(await page.evaluate(() => !window.dispatchEvent(new Event("beforeunload", { cancelable: true }))));
});

inStudio("what is typed takes effect where it was typed, however its field is left", async (studio, page) => {
  await page.click("#show-colour");
  await studio.marker(1).click();
  await studio.shows("#zoom", "4×");
  await page.selectOption("#scope", "long-fade");
  await page.fill("#colour-keys [name=pace]", "2");
  await page.click("#strip", { position: { x: 700, y: 20 } });
  assert.match(await studio.saved(), /zoom: 4, pace: 2/);
  await page.fill("#colour-keys [name=cycle]", "77");
  assert.match(await studio.save(), /cycle: 77/);
  await page.keyboard.press("Control+z");
  await studio.shows("#saved", "not saved");
});

inStudio("a render replaces nothing unasked", async (studio, page) => {
  studio.write("scene.mp4", "the master");
  await page.click("#show-render");
  await page.click("#start-render");
  await studio.shows("#taken", "scene.mp4 exists");
  await page.click("#rename");
  await studio.shows("#render-status", "Wrote scene-2.mp4");
  assert.equal(studio.read("scene.mp4"), "the master");
  await page.fill("[name=name]", "../elsewhere");
  await page.keyboard.press("Enter");
  await studio.shows("#render-status", "has no folder");
});

inStudio("Space plays, whatever was clicked last", async (studio, page) => {
  await studio.paste("-0.745, 0.113, 64");
  await studio.shows("#zoom", "64×");
  await page.click("#add");
  await studio.shows("#clock", "0:15.0 / 0:15.0");
  for (const label of ["Pause", "Play", "Pause"]) {
    await page.keyboard.press("Space");
    await studio.shows("#play", label);
  }
  await studio.hasKeyframes(...KEYFRAMES, "15.0 64");
});

inStudio("a small copy is found from the home view, and a long search can be cancelled", async (studio, page) => {
  await page.keyboard.press("h");
  await page.keyboard.press("m");
  await studio.shows("#toast", /period \d$/);
  await studio.paste("-0.7, 0.01, 1e3000");
  await studio.shows("#zoom", "10³⁰⁰⁰");
  await page.keyboard.press("m");
  await studio.shows("#nearest", "Cancel");
  await page.keyboard.press("Escape");
  await studio.shows("#nearest", "Nearest mini set");
});

inStudio("pasting and dropping read a place as its source meant it, and refuse the rest", async (studio, page) => {
  await studio.paste("https://a.example/v2/?x=-0.75&y=0.125&r=0.001");
  await studio.holds("#location", /^centre: \[-0.75, 0.125\], zoom: 2e3$/);
  await studio.paste("see you at 3 or 4");
  await studio.shows("#toast", "not a location");
  const kfr = "Re: -0.7\r\nIm: 0.3\r\nZoom: 20\r\nRotateAngle: 30\r\n";
  await studio.paste(kfr);
  await studio.holds("#location", /rotation: -?30/);
  const pasted = await page.inputValue("#location");
  assert.match(await studio.saved(), /flip: true/);
  await page.keyboard.press("h");
  await studio.drop("spot.kfr", kfr);
  await studio.holds("#location", /rotation/);
  assert.equal(await page.inputValue("#location"), pasted);
  await studio.drop("two.par", "a { center-mag=0/1/2 }\nb { center-mag=-1.5/0/4 }\n");
  await page.selectOption("#entry", "b");
  await page.getByRole("button", { name: "Open", exact: true }).click();
  await studio.holds("#location", /\[-1.5, 0\], zoom: 8/);
});

inStudio("on a phone, a finger drags a keyframe past another, and a panel leaves the picture in sight", async (studio, page) => {
  await page.tap("#show-colour");
  await page.locator("#colour").waitFor();
  const [from, last] = [await middleOf(studio.marker(0)), await middleOf(studio.marker(2))];
  const touch = await page.context().newCDPSession(page);
  for (const [type, share] of [["touchStart", 0], ["touchMove", 0.3], ["touchMove", 0.7]]) {
    await touch.send("Input.dispatchTouchEvent", { type, touchPoints: [{ x: from.x + share * (last.x - from.x), y: from.y }] });
  }
  await touch.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
  await studio.hasKeyframes("5.0 4", "7.0 1", "10.0 16");
  const [picture, panel] = [await page.locator("#stage").boundingBox(), await page.locator("#colour").boundingBox()];
  assert.ok(picture.y + picture.height <= panel.y + 1 && picture.height > panel.height);
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 390);
}, { viewport: { width: 390, height: 760 }, hasTouch: true, isMobile: true, skip: inFirefox && "only Chromium lets a test move a finger" });

inStudio("a palette file is watched", async (studio, page) => {
  const turns = (channel) => page.waitForFunction((i) => {
    const pixel = document.getElementById("stage").getContext("2d").getImageData(330, 170, 1, 1).data;
    return pixel[i] > 40 && pixel[2 - i] < 15;
  }, channel);
  await studio.drop("mine.map", "255 0 0\n200 0 0\n");
  await turns(0);
  studio.write("mine.map", "0 0 255\n0 0 200\n0 0 220\n");
  await turns(2);
});

inStudio("an answer that is cut off reads as a studio that has stopped", async (studio) => {
  const said = await studio.page.evaluate(async () => {
    const { ask, messageOf } = await import("./api.js");
    const whole = window.fetch;
    // A stream that fails would do too, but Firefox reports one as an error of the page's.
    const cut = () => Promise.reject(new DOMException("cut off", "AbortError"));
    window.fetch = () => Promise.resolve(Object.assign(new Response("{}"), { json: cut, text: cut, blob: cut, arrayBuffer: cut }));
    const asked = ask("palettes");
    window.fetch = whole;
    return asked.catch(messageOf);
  });
  assert.match(said, /The studio is not running/);
});
