import assert from "node:assert/strict";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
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

// Gives a `test` whose body gets the app, served from a sub-path. Each such test also fails on an
// uncaught error, a dialog, or a request to another origin.
export async function suite(...flags) {
  const [server, browser] = await Promise.all([
    serve(join(ROOT, "dist"), 0, "/some/path/"),
    launch(...flags),
  ]);
  after(async () => {
    await browser.close();
    server.close();
  });
  return (name, options, body = options) =>
    test(name, { timeout: 600_000, skip: options.skip }, async () => {
      const context = await browser.newContext({ serviceWorkers: "block", ...options.context });
      const faults = [];
      context.on("request", (request) => {
        if (new URL(request.url()).origin !== new URL(server.url).origin)
          faults.push(request.url());
      });
      if (options.inWorkers) {
        const loader = readFileSync(join(ROOT, "dist/loader.js"), "utf8");
        const script = `(${options.inWorkers})();\n${loader}`;
        await context.route(/loader\.js/, (route) =>
          route.fulfill({ contentType: "text/javascript", body: script }),
        );
      }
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
      }
    });
}

export const button = (within, name) => within.getByRole("button", { name, exact: true });

export async function give(page, ...paths) {
  await page.setInputFiles(".drop input[type=file]", paths);
  await page
    .locator(".file")
    .nth(paths.length - 1)
    .waitFor();
  await page.getByText("reading…").first().waitFor({ state: "detached" });
}

// Clicks something that starts a job, and waits for that job's result.
export async function finish(page, starter = button(page, "Run")) {
  await page.evaluate(() => document.querySelector(".finished")?.classList.add("earlier"));
  await starter.click();
  await page.locator(".finished:not(.earlier)").waitFor();
}

export async function saved(page, starter) {
  const [download] = await Promise.all([page.waitForEvent("download"), starter.click()]);
  return { name: download.suggestedFilename(), content: readFileSync(await download.path()) };
}
