import assert from "node:assert/strict";
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { DATA, ROOT, launch } from "../../scripts/lib/browser.js";
import { serve } from "../../scripts/lib/serve.js";

export const CTCF = join(ROOT, "assets/examples/CTCF.fa.gz");
export const TP73 = join(ROOT, "assets/examples/TP73.fa.gz");
export const needsData = { skip: !existsSync(DATA) && "../shared/data is absent" };

export const scratch = mkdtempSync(join(tmpdir(), "motifold-"));
after(() => rmSync(scratch, { recursive: true }));

export function written(name, content) {
  writeFileSync(join(scratch, name), content);
  return join(scratch, name);
}

export function copyOfDist() {
  const folder = mkdtempSync(join(scratch, "dist-"));
  cpSync(join(ROOT, "dist"), folder, { recursive: true });
  return folder;
}

// `inWorkers` runs first in every worker, and `prepare` may add to the folder.
function distWith({ inWorkers, prepare }) {
  if (!inWorkers && !prepare) return join(ROOT, "dist");
  const folder = copyOfDist();
  const loader = join(folder, "loader.js");
  if (inWorkers) writeFileSync(loader, `(${inWorkers})();\n${readFileSync(loader, "utf8")}`);
  prepare?.(folder);
  return folder;
}

// Gives a `test` whose body gets the app, served from a sub-path. Each such test also fails on an
// uncaught error, a dialog, or a request to another origin.
export async function suite(...flags) {
  const browser = await launch(...flags);
  after(() => browser.close());
  return (name, options, body = options) =>
    test(name, { timeout: 600_000, skip: options.skip }, async () => {
      const server = await serve(distWith(options), 0, "/some/path/");
      const context = await browser.newContext({ serviceWorkers: "block", ...options.context });
      const faults = [];
      context.on("request", (request) => {
        if (new URL(request.url()).origin !== new URL(server.url).origin)
          faults.push(request.url());
      });
      const page = await context.newPage();
      page.setDefaultTimeout(60_000);
      page.on("pageerror", (error) => faults.push(error.message));
      page.on("dialog", (dialog) => faults.push(`dialog: ${dialog.message()}`) && dialog.dismiss());
      try {
        await page.goto(server.url + (options.route ?? ""));
        await body(page);
        assert.deepEqual(faults, []);
      } finally {
        await context.close();
        server.close();
      }
    });
}

export const button = (within, name) => within.getByRole("button", { name, exact: true });

export const example = (page, name) =>
  page.locator(".example", { hasText: new RegExp(`^${name}`) });

export async function give(page, ...paths) {
  await page.setInputFiles(".drop input[type=file]", paths);
  await page
    .locator(".file")
    .nth(paths.length - 1)
    .waitFor();
  await page.getByText("reading…").first().waitFor({ state: "detached" });
}

// A result's cards and its 3D view are drawn after it is marked as finished.
export async function resultDrawn(page) {
  await page.locator(".finished:not(.earlier)").waitFor();
  await page.locator("[aria-busy=true]").first().waitFor({ state: "detached" });
}

// Once there is a result, the form is one line.
export async function openForm(page) {
  const change = button(page, "Change files or options");
  if (await change.isVisible()) await change.click();
}

// Opens the row of a factor, and gives its cards.
export async function cardsOf(page, name = "") {
  const row = page.locator(".factors > details", { has: page.locator(".name", { hasText: name }) });
  await row.first().locator("> summary").click();
  await row.first().locator("article.card").first().waitFor();
  return row.first().locator("article.card");
}

export async function openSection(page, title) {
  await button(page.getByRole("navigation", { name: "Sections" }), title).click();
  const section = page.locator(".results > section", {
    has: page.getByRole("heading", { name: title, exact: true, level: 2 }),
  });
  await section.locator("p, dl, table").first().waitFor();
  await resultDrawn(page);
  return section;
}

export const answer = (page) => page.locator(".answer p").textContent();

export const factors = (page) => page.locator(".factor b.name").allTextContents();

// Clicks something that starts a job, and waits for that job's result.
export async function finish(page, starter) {
  if (!starter || !(await starter.isVisible())) await openForm(page);
  starter ??= button(page, "Run");
  await page.evaluate(() => document.querySelector(".finished")?.classList.add("earlier"));
  await starter.click();
  await resultDrawn(page);
}

export async function saved(page, starter) {
  const [download] = await Promise.all([page.waitForEvent("download"), starter.click()]);
  return { name: download.suggestedFilename(), content: readFileSync(await download.path()) };
}

// Saves a file from the result's menu.
export async function exported(page, name) {
  const menu = page.locator(".bar .menu");
  await menu.locator("summary").click();
  const file = await saved(page, menu.getByRole("button", { name, exact: true }).first());
  await page.keyboard.press("Escape");
  return file;
}
