// Offline use, updates, the single file, and Firefox.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { appendFileSync, cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { ROOT, findProgram, launch } from "../../scripts/lib/browser.js";
import { finish as finishBuild } from "../../scripts/lib/finish.js";
import { serve } from "../../scripts/lib/serve.js";
import { answer, copyOfDist, example, finish, scratch } from "./support.js";

const browser = await launch();
after(() => browser.close());

async function visited(url) {
  const page = await (await browser.newContext()).newPage();
  await page.goto(url);
  await page.evaluate(
    () =>
      navigator.serviceWorker.controller ||
      new Promise((done) => (navigator.serviceWorker.oncontrollerchange = () => done())),
  );
  return page;
}

test("after one visit the app is installable, and works with its server gone", async () => {
  const server = await serve(join(ROOT, "dist"), 0, "/lab/motifold/");
  const page = await visited(server.url).finally(server.close);
  const { installabilityErrors } = await (
    await page.context().newCDPSession(page)
  ).send("Page.getInstallabilityErrors");
  assert.deepEqual(
    installabilityErrors.filter(({ errorId }) => errorId !== "in-incognito"),
    [],
  );
  await page.reload();
  await finish(page, example(page, "Yeast nucleus"));
  assert.match(await page.locator(".results").textContent(), /RAP1/);
  await page.getByRole("link", { name: "Manual" }).click();
  await page.locator(".manual img").first().waitFor();
});

test("the app is stored from a host that marks .gz files as encoded", async () => {
  const encoded = (path) => (path.endsWith(".gz") ? { "content-encoding": "gzip" } : {});
  const server = await serve(join(ROOT, "dist"), 0, "/", encoded);
  const page = await visited(server.url).finally(server.close);
  await page.goto(`${server.url}#/motifs`);
  await page.reload();
  await page.getByLabel("Library").selectOption("hocomoco");
  await page.getByLabel("Name, family or consensus").fill("POU5F1");
  await page.getByText("PO5F1.H13CORE").first().waitFor();
  await page.getByText("from HOCOMOCO 13 CORE").waitFor();
  await page.goto(`${server.url}#/`);
  await finish(page, example(page, "CTCF"));
  assert.match(await answer(page), /CTCF/);
});

test("a copy that cannot be stored says so", async (context) => {
  const folder = copyOfDist();
  appendFileSync(join(folder, "assets/icon.svg"), " ");
  const server = await serve(folder);
  context.after(server.close);
  const page = await browser.newPage();
  await page.goto(server.url);
  await page.getByText("could not be stored for offline use").waitFor();
});

test("an update waits until the old tabs are closed", async (context) => {
  const folder = copyOfDist();
  const server = await serve(folder);
  context.after(server.close);
  const page = await visited(server.url);
  const isNew = (page) => page.evaluate(() => "isNew" in window);
  appendFileSync(join(folder, "store.js"), "window.isNew = true;");
  finishBuild(folder);
  await page.evaluate(async () => void (await (await navigator.serviceWorker.ready).update()));
  await page.getByText("A new version is ready").waitFor();
  await finish(page, example(page, "CTCF"));
  await page.reload();
  assert.equal(await isNew(page), false);
  let isUpdated = false;
  for (let tries = 0; tries < 20 && !isUpdated; tries++) {
    await page.goto("about:blank");
    await page.waitForTimeout(500);
    await page.goto(server.url);
    isUpdated = await isNew(page);
  }
  assert.ok(isUpdated);
});

test("the policy forbids other origins", async (context) => {
  const [server, other] = await Promise.all([serve(join(ROOT, "dist")), serve(join(ROOT, "dist"))]);
  context.after(() => [server, other].forEach(({ close }) => close()));
  const page = await browser.newPage({ serviceWorkers: "block" });
  await page.goto(server.url);
  assert.equal(
    await page.evaluate(
      (url) =>
        fetch(url, { mode: "no-cors" }).then(
          () => "sent",
          () => "refused",
        ),
      other.url,
    ),
    "refused",
  );
});

test("a browser with no WebAssembly gets a plain message", async () => {
  const page = await browser.newPage();
  await page.addInitScript(() => delete window.WebAssembly);
  await page.goto(pathToFileURL(join(ROOT, "dist/motifold.html")).href);
  assert.match(await page.getByRole("alert").textContent(), /no WebAssembly/);
});

test("the single file runs from a double click, alone in its folder", async () => {
  cpSync(join(ROOT, "dist/motifold.html"), join(scratch, "alone/motifold.html"));
  const page = await browser.newPage();
  const requests = [];
  page.context().on("request", (request) => requests.push(request.url()));
  await page.goto(pathToFileURL(join(scratch, "alone/motifold.html")).href);
  await finish(page, example(page, "CTCF"));
  assert.match(await answer(page), /CTCF/);
  await finish(page, example(page, "IMR90"));
  await page.getByRole("link", { name: "Manual" }).click();
  await page.locator(".manual img").first().waitFor();
  assert.deepEqual(
    requests.slice(1).filter((url) => !/^(blob|data):/.test(url)),
    [],
  );
});

// Playwright cannot drive a stock Firefox, so the page drives itself and prints what it shows.
async function clickExamples() {
  const until = async (find) => {
    while (!find()) await new Promise((done) => setTimeout(done, 100));
    return find();
  };
  const shown = [];
  for (const name of ["CTCF", "IMR90"]) {
    document.querySelector(".finished")?.classList.add("earlier");
    (
      await until(() =>
        [...document.querySelectorAll(".example")].find((one) => one.textContent.startsWith(name)),
      )
    ).click();
    await until(() => document.querySelector(".finished:not(.earlier), .fault"));
    await until(() => !document.querySelector("[aria-busy=true]"));
    shown.push(document.querySelector("main").textContent);
  }
  window.dump(`SHOWN ${JSON.stringify(shown)}\n`);
}

test("the main job and a fold pass in Firefox", { timeout: 240_000 }, async (context) => {
  const [folder, profile] = [copyOfDist(), join(scratch, "profile")];
  writeFileSync(join(folder, "drive.js"), `(${clickExamples})();`);
  writeFileSync(
    join(folder, "drive.html"),
    readFileSync(join(folder, "index.html"), "utf8").replace(
      "</head>",
      '<script defer src="drive.js"></script></head>',
    ),
  );
  mkdirSync(profile);
  // With no name resolved, Firefox's own services stay off the network.
  const preferences = ["browser.dom.window.dump.enabled", "network.dns.disabled"];
  writeFileSync(
    join(profile, "user.js"),
    preferences.map((name) => `user_pref("${name}", true);\n`).join("") +
      'user_pref("network.proxy.type", 0);\n',
  );
  const server = await serve(folder);
  const firefox = spawn(
    findProgram("firefox-esr", "firefox"),
    ["--headless", "--profile", profile, `${server.url}drive.html`],
    { env: { ...process.env, HOME: profile }, stdio: ["ignore", "pipe", "ignore"] },
  );
  const ended = new Promise((done) => firefox.on("close", done));
  context.after(() => (server.close(), firefox.kill(), ended));
  let output = "";
  for await (const chunk of firefox.stdout) if (/SHOWN .*\n/.test((output += chunk))) break;
  const [peaks, fold] = JSON.parse(/SHOWN (.*)/.exec(output)[1]);
  assert.match(peaks, /Finished in.*CTCF-like/s);
  assert.match(fold, /Finished in.*Consensus Index/is);
});
