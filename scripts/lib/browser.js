// Chromium on the built page, for the tests and the benchmark.
import { accessSync, constants } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

/** @typedef {import("playwright-core").Page} Page */

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const DATA = join(ROOT, "../shared/data");

/**
 * @param {string[]} names
 * @returns {string} The first of these programs that is on the PATH.
 */
export function findProgram(...names) {
  const folders = (process.env.PATH ?? "").split(delimiter);
  for (const path of names.flatMap((name) => folders.map((folder) => join(folder, name)))) {
    try {
      accessSync(path, constants.X_OK);
      return path;
    } catch {
      continue;
    }
  }
  throw new Error(`None of ${names.join(", ")} is on the PATH.`);
}

/** @param {string[]} flags */
export function launchOptions(...flags) {
  const executablePath =
    process.env.CHROMIUM ?? findProgram("chromium", "chromium-browser", "google-chrome");
  return { executablePath, args: ["--disable-quic", ...flags] };
}

/** @param {string[]} flags */
export function launch(...flags) {
  return chromium.launch(launchOptions(...flags));
}

/**
 * Runs a job through the script API on files from disk, which the page reads in place.
 * The report stays in the page as `window.report`.
 * @param {Page} page
 * @param {object} job
 * @param {string[]} paths
 * @returns {Promise<{report: any, seconds: number, peakBytes: number, stages: [string, number][]}>}
 *   Each stage comes with the second at which it began.
 */
export async function runJob(page, job, paths) {
  const input = await page.evaluateHandle(() =>
    Object.assign(document.createElement("input"), { type: "file", multiple: true }),
  );
  await input.setInputFiles(paths);
  const times = await input.evaluate(async (input, job) => {
    const [scope, start] = [/** @type {any} */ (window), performance.now()];
    const elapsed = () => (performance.now() - start) / 1000;
    /** @type {[string, number][]} */
    const stages = [];
    const onProgress = (/** @type {string} */ stage) =>
      stage === stages.at(-1)?.[0] || stages.push([stage, elapsed()]);
    scope.report = await scope.motifold.run(job, input.files, { onProgress });
    return { seconds: elapsed(), stages };
  }, job);
  // The mark tells this task, which is not the app's, from those that are.
  const json = String(await page.evaluate("performance.mark('fetched'), JSON.stringify(report)"));
  const peakBytes = Number(await page.locator(".finished").getAttribute("data-peak-bytes"));
  return { report: JSON.parse(json), peakBytes, ...times };
}

/**
 * @param {Page} page
 * @param {string} name
 * @returns {Promise<string>} A file of the job that `runJob` ran last.
 */
export function resultFile(page, name) {
  return page.evaluate(async (name) => {
    const scope = /** @type {any} */ (window);
    return (await scope.motifold.file(scope.report, name)).text();
  }, name);
}
