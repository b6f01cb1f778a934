// Opens pages that `nashnet draw` wrote, as local files, in headless Chromium.
// NASHNET is the path of the command, and CHROMIUM of the browser; both default to the PATH.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { after, before, test } from "node:test";
import { pathToFileURL } from "node:url";

import { chromium } from "playwright-core";

const MARKUP = "</script><img/src=x/onerror=document.title=1><!--";
const FILES = {
  // Two triangles joined by an edge.
  "graph.edges": `a b\na Zoé\nb Zoé\nZoé d\nd e\nd ${MARKUP}\ne ${MARKUP}\n`,
  "fine.txt": `a\tb\tZoé\nd\te\t${MARKUP}\n`,
  "nodes.csv": `node,office\na,Oslo\nb,Oslo\nZoé,Oslo\nd,${MARKUP}\ne,${MARKUP}\n${MARKUP},${MARKUP}\n`,
  "finest.txt": `a\tb\nZoé\nd\te\t${MARKUP}\n`,
  "coarse.txt": `a\tb\tZoé\td\te\t${MARKUP}\n`,
};
const SMALL = ["graph.edges", "fine.txt", "--game", "cfg-noncoop", "--levels", "coarse.txt"];

const folder = mkdtempSync(join(tmpdir(), "nashnet-page-"));
const nashnet = (...args) => execFileSync(process.env.NASHNET ?? "nashnet", args, { cwd: folder });
let browser;

before(async () => {
  for (const [name, text] of Object.entries(FILES)) writeFileSync(join(folder, name), text);
  const onPath = process.env.PATH.split(delimiter).map((place) => join(place, "chromium"));
  const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);
  assert.ok(executablePath, "install chromium, or set CHROMIUM");
  const off = ["gpu", "quic", "background-networking", "component-update", "sync"];
  const args = ["--no-first-run", ...off.map((feature) => `--disable-${feature}`)];
  browser = await chromium.launch({ executablePath, args, timeout: 900_000 });
});

after(async () => {
  await browser?.close();
  rmSync(folder, { recursive: true });
});

/** Runs `steps` on a page, which must raise no error and ask for nothing but its own file. */
async function onPage(args, steps) {
  nashnet("--quiet", "draw", ...args, "-o", "page.html");
  const url = pathToFileURL(join(folder, "page.html")).href;
  const page = await browser.newPage({ viewport: { width: 1140, height: 600 }, offline: true });
  // A busy machine must not fail a test; this limit only ends a broken one.
  page.setDefaultTimeout(900_000);
  const trouble = [];
  page.on("pageerror", (error) => trouble.push(error.message));
  page.on("console", (message) => message.type() === "error" && trouble.push(message.text()));
  page.on("request", (request) => request.url() === url || trouble.push(request.url()));
  await page.goto(url);
  await steps(page);
  await drawn(page);
  await page.close();
  assert.deepEqual(trouble, []);
}

/** Waits for the next frame, and returns how many pixels have each of the first two colours. */
function drawn(page) {
  return page.evaluate(async () => {
    await new Promise(requestAnimationFrame);
    const canvas = document.querySelector("canvas");
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    const pixels = new Uint32Array(data.buffer);
    return [0xffb27200, 0xff009fe6].map((color) => pixels.filter((p) => p === color).length);
  });
}

async function find(page, query) {
  await page.fill("#search", query);
  await page.press("#search", "Enter");
  await drawn(page);
}

const heading = (page) => page.textContent("#details h2");
const rows = (page) =>
  page.$$eval("#details .row", (all) => all.map((row) => row.innerText.replace("\n", " = ")));

test("the buttons, the wheel and the keys zoom", () =>
  onPage(SMALL, async (page) => {
    const zoom = () => drawn(page).then(() => page.textContent("#zoom"));
    const [whole] = await drawn(page);
    await page.click("#zoom-out");
    assert.equal(await zoom(), "67%");
    assert.ok((await drawn(page))[0] < whole);
    await page.click("#fit");
    await page.press("#canvas", "+");
    assert.equal(await zoom(), "150%");
    await page.mouse.move(400, 300);
    await page.mouse.wheel(0, 400);
    await page.waitForSelector("#zoom:text-is('55%')");
  }));

test("search ignores case and accents, and says when it finds nothing", () =>
  onPage(SMALL, async (page) => {
    await find(page, "ZOE");
    assert.equal(await heading(page), "Zoé");
    await find(page, "e");
    assert.equal(await heading(page), "e");
    await find(page, "nobody");
    assert.equal(await page.textContent("#matches"), "No node has this name.");
  }));

test("a click on a node, wherever it was dragged, shows its payoffs", () =>
  onPage(SMALL, async (page) => {
    await find(page, "Zoé");
    await page.keyboard.press("Escape");
    await page.mouse.move(400, 300);
    await page.mouse.down();
    await page.mouse.move(250, 200);
    await page.mouse.up();
    await drawn(page);
    assert.equal(await page.locator("#details h2").count(), 0);
    await page.mouse.click(250, 200);
    assert.equal(await heading(page), "Zoé");
    // Of degree 3 among 14, it gains 2 - 3 * 4 / 14 here and would gain 1 - 3 * 7 / 14 there.
    const shown = await rows(page);
    assert.ok(shown.includes("gain = 1.143"), shown.join("\n"));
    assert.ok(shown.some((row) => /to 1 \(d\) = −1\.643$/.test(row)), shown.join("\n"));
  }));

test("choosing a level recolours the nodes", () =>
  onPage(SMALL, async (page) => {
    assert.ok((await drawn(page)).every((count) => count > 500));
    await page.selectOption("#level", { index: 0 });
    assert.match(await page.textContent("#summary"), /and 1 community\./);
    assert.equal((await drawn(page))[1], 0);
  }));

test("each community is described, and attribute values stay text", () =>
  onPage([...SMALL, "--nodes", "nodes.csv"], async (page) => {
    assert.deepEqual(await rows(page), ["0: office: Oslo = 3 nodes", `1: office: ${MARKUP} = 3 nodes`]);
    await page.click("#details button:has-text('1: office')");
    assert.equal(await page.textContent(".description"), `office: ${MARKUP}`);
    const shown = await rows(page);
    assert.ok(shown.includes(`office: ${MARKUP} = 100% vs 50%`), shown.join("\n"));
    assert.ok(shown.includes("conductance = 0.143"), shown.join("\n"));
    assert.equal(await page.locator("img").count(), 0);
  }));

test("the tree can be gone down and up, and an open community's parts are coloured", () =>
  onPage(["graph.edges", "fine.txt", "--levels", "finest.txt", "fine.txt", "coarse.txt"], async (page) => {
    const members = () => page.textContent("#details h3:has-text('by degree')");
    await page.click("#details button:has-text('6 nodes, 2 parts')");
    await page.click("#details button:has-text('3 nodes, 2 parts')");
    assert.equal(await members(), "3 members, by degree");
    const [pair, single] = await drawn(page);
    assert.ok(pair > single && single > 500, `${pair} and ${single} pixels`);
    await page.click("#details button:has-text('2 nodes')");
    assert.equal(await page.textContent(".description"), "a, b");
    assert.equal((await drawn(page))[1], 0);
    await page.click("#details button:has-text('↑')");
    await page.click("#details button:has-text('↑')");
    assert.equal(await members(), "6 members, by degree");

    await page.keyboard.press("Escape");
    await page.click("#details button:has-text('0: ')");
    await page.click("text=Show its parts");
    assert.equal(await heading(page), "Branch 1");
  }));

test("names stay text", () =>
  onPage([...SMALL, "--title", MARKUP], async (page) => {
    await find(page, "<img");
    assert.equal(await heading(page), MARKUP);
    assert.equal(await page.title(), MARKUP);
    assert.equal(await page.locator("img").count(), 0);
  }));

test("a large graph can be searched down to one node", () => {
  const edges = Array.from({ length: 10_000 }, (_, node) => `n${node} hub${node % 50}\n`);
  writeFileSync(join(folder, "stars.edges"), edges.join(""));
  return onPage(["stars.edges", "--game", "cfg-noncoop"], async (page) => {
    assert.ok((await drawn(page)).every((count) => count > 100));
    await find(page, "hub7");
    await page.click("text=140 more…");
    await page.click("text=80 more…");
    await page.click("#details button:has-text('n8957')");
    assert.equal(await heading(page), "n8957");
  });
});
