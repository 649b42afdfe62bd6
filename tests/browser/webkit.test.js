// Safari's engine, as WebKitGTK. Its WebDriver only opens private windows, which store no run, so the
// page drives itself, and then goes to an address that tells the test what it showed.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { ROOT, findProgram } from "../../scripts/lib/browser.js";
import { serve } from "../../scripts/lib/serve.js";
import { copyOfDist, scratch, written } from "./support.js";

const options = { timeout: 300_000, skip: process.platform !== "linux" && "it needs WebKitGTK" };

function miniBrowser() {
  const paths = readdirSync("/usr/lib").map((at) => `/usr/lib/${at}/webkit2gtk-4.1/MiniBrowser`);
  return paths.find(existsSync) ?? findProgram("MiniBrowser");
}

// Runs in the page.
async function drive(steps, listener) {
  const until = async (find) => {
    while (!(await find())) await new Promise((done) => setTimeout(done, 100));
    return find();
  };
  const one = (selector) => until(() => document.querySelector(selector));
  const press = async (label) => {
    const all = () => [...document.querySelectorAll("button")];
    (await until(() => all().find((button) => button.textContent.startsWith(label)))).click();
  };
  const finish = async (label) => {
    document.querySelector(".finished")?.classList.add("earlier");
    await press(label);
    await one(".finished:not(.earlier), .fault");
    await until(() => !document.querySelector("[aria-busy=true]"));
    return document.querySelector("main").textContent;
  };
  location.href =
    listener + encodeURIComponent(JSON.stringify(await steps({ until, one, finish })));
}

// Gives what `steps` return. `prepare` is given a script, and gives the address of a page that runs it.
async function shownBy(steps, prepare, context, flags = []) {
  const listener = createServer({ maxHeaderSize: 1e6 }, (_, response) => response.end());
  await once(listener.listen(0, "127.0.0.1"), "listening");
  context.after(() => listener.close());
  const script = `(${drive})(${steps}, "http://127.0.0.1:${listener.address().port}/?");`;
  const address = await prepare(script, context);
  const browser = spawn(findProgram("xvfb-run"), ["-a", miniBrowser(), ...flags, address], {
    env: { PATH: process.env.PATH, HOME: mkdtempSync(join(scratch, "webkit-")) },
    stdio: "ignore",
    detached: true,
  });
  const ended = once(browser, "exit");
  // The whole group, which holds the X server too.
  context.after(() => (process.kill(-browser.pid), ended));
  const [{ url }] = await once(listener, "request");
  return JSON.parse(decodeURIComponent(url.slice("/?".length)));
}

async function onSite(script, context) {
  const folder = copyOfDist();
  writeFileSync(join(folder, "drive.js"), script);
  const page = readFileSync(join(folder, "index.html"), "utf8");
  const driven = page.replace("</head>", '<script defer src="drive.js"></script></head>');
  writeFileSync(join(folder, "drive.html"), driven);
  const server = await serve(folder);
  context.after(server.close);
  return `${server.url}drive.html`;
}

function asFile(script) {
  const page = readFileSync(join(ROOT, "dist/motifold.html"), "utf8");
  return pathToFileURL(written("motifold.html", `${page}<script>${script}</script>`)).href;
}

test("in WebKit, a run is kept, and opens after it was renamed", options, async (context) => {
  const steps = async ({ until, one, finish }) => {
    const stored = async () => JSON.parse((await window.motifoldStore.all())[0].entry);
    if (sessionStorage.first) return [sessionStorage.first, await finish("Open"), await stored()];
    const first = await finish("CTCF");
    await until(async () => (await stored()).results > 0);
    location.hash = "#/saved";
    const name = await one(".run input");
    name.value = "mine";
    name.dispatchEvent(new Event("change", { bubbles: true }));
    await until(async () => (await stored()).name === "mine");
    sessionStorage.first = first;
    location.reload();
    return new Promise(() => {});
  };
  const [first, opened, { name }] = await shownBy(steps, onSite, context);
  assert.match(first, /Finished in.*The main motif is CTCF-like/s);
  assert.match(opened, /Saved result.*The main motif is CTCF-like/s);
  assert.equal(name, "mine");
});

test(
  "in a private window of WebKit, a job runs and says why it is not kept",
  options,
  async (context) => {
    const steps = async ({ until, finish }) => {
      await finish("Loops");
      const text = () => document.querySelector("main").textContent;
      await until(() => text().includes("not kept"));
      return text();
    };
    const shown = await shownBy(steps, onSite, context, ["--private"]);
    assert.match(shown, /as in a private window.*The map has \d+ loops/s);
  },
);

test("in WebKit, the single file says at once which browsers run it", options, async (context) => {
  const steps = async ({ one }) => (await one(".fault, .drop")).textContent;
  assert.match(await shownBy(steps, asFile, context), /Chrome, Edge or Firefox/);
});
