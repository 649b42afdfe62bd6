// What every case of the benchmark measures with.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { ROOT, launch, runJob } from "../scripts/lib/browser.js";
import { hicPython, python, withPeakBytes } from "../scripts/lib/peers.js";
import { serve } from "../scripts/lib/serve.js";

const RUNS = Number(process.env.RUNS ?? 5);
/** Work is not repeated beyond this many seconds in all. */
const PATIENCE_SECONDS = Number(process.env.PATIENCE ?? 20);

const SETTLING_MS = 600;
const HIC_SCRIPTS = ["dots.py", "eigenvectors.py", "springs.py"];

export const scratch = mkdtempSync(join(tmpdir(), "motifold-bench-"));
const MEMORY_REPORT = join(scratch, "peak-kilobytes.txt");
process.on("exit", () => rmSync(scratch, { recursive: true }));

/**
 * The run with the median time, and the seconds of the first, in which the browser still compiles.
 * @template {{seconds: number}} T
 * @param {T[]} runs
 */
function middle(runs) {
  const sorted = [...runs].sort((a, b) => a.seconds - b.seconds);
  return { ...sorted[Math.floor((runs.length - 1) / 2)], first: runs[0].seconds };
}

/**
 * Repeats work an odd number of times, unless it is long.
 * @template {{seconds: number}} T
 * @param {() => T | Promise<T>} measure
 * @param {number} most
 */
async function median(measure, most = RUNS) {
  const runs = [await measure()];
  while (runs.length < most && runs[0].seconds * (runs.length + 2) < PATIENCE_SECONDS)
    runs.push(await measure(), await measure());
  return middle(runs);
}

/**
 * Measures in turn, so that a busy spell of the computer slows each alike.
 * @template {{seconds: number}} T
 * @param {(() => T | Promise<T>)[]} measures
 * @param {number} rounds
 */
export async function inTurns(measures, rounds = RUNS) {
  const runs = measures.map(() => /** @type {T[]} */ ([]));
  for (let round = 0; round < rounds; round++)
    for (const [at, measure] of measures.entries()) {
      runs[at].push(await measure());
      // A browser goes on drawing and tidying after its job, which would slow the next measure.
      await setTimeout(SETTLING_MS);
    }
  return runs.map(middle);
}

let folds = 0;

/**
 * Runs a job on one worker, unless it says otherwise. The page would take a fold over from the
 * result on show, so each gets a seed of its own.
 * @type {typeof runJob}
 */
export function runAnew(page, job, paths) {
  const isFold = "analysis" in job && job.analysis === "fold";
  return runJob(page, { workers: 1, ...(isFold && { seed: ++folds }), ...job }, paths);
}

/** @param {() => string} work */
export function peer(work) {
  return median(() => {
    const start = performance.now();
    const run = withPeakBytes(work, MEMORY_REPORT);
    return { ...run, seconds: (performance.now() - start) / 1000 };
  }, 3);
}

/**
 * Runs a script of benches/peers, which times itself so as to leave out Python's start.
 * @type {(script: string, ...words: string[]) => any}
 */
export const timedScript = (script, ...words) => {
  const run = () =>
    (HIC_SCRIPTS.includes(script) ? hicPython : python)(
      join(import.meta.dirname, "peers", script),
      ...words,
    );
  const { output, peakBytes } = withPeakBytes(run, MEMORY_REPORT);
  return { ...JSON.parse(output), peakBytes };
};

/**
 * Runs benches/replay, which scripts/bench has built.
 * @param {string[]} words
 */
export const replay = (...words) =>
  execFileSync(join(ROOT, "target/release/examples/replay"), words, { encoding: "utf8" });

/** @typedef {{seconds: number, peakBytes: number}} Cost */

/**
 * The cost of running one after the other.
 * @param {Cost[]} runs
 * @returns {Cost}
 */
export const total = (runs) => ({
  seconds: runs.reduce((sum, run) => sum + run.seconds, 0),
  peakBytes: Math.max(...runs.map((run) => run.peakBytes)),
});

/**
 * @typedef {object} Bench
 * @property {import("playwright-core").Page} page
 * @property {(job: object, paths: string[]) => ReturnType<typeof runJob>} time The median run, on
 *   one worker unless the job says otherwise.
 * @property {() => Promise<number>} longestTask The page thread's, in ms, since the last call.
 * @property {() => Promise<number>} tabBytes The most memory that the tab's process has held.
 */

/**
 * Gives the built page, in a browser of its own so that its memory is this case's alone.
 * @param {(bench: Bench) => Promise<void>} work
 */
export async function withPage(work) {
  const [server, browser] = await Promise.all([
    serve(process.env.DIST ?? join(ROOT, "dist")),
    launch(),
  ]);
  try {
    const page = await browser.newPage({ serviceWorkers: "block" });
    await page.goto(server.url);
    await page.locator(".drop").waitFor();
    const tasks = await page.evaluateHandle(() => {
      const durations = [0];
      const fetchesReport = (/** @type {PerformanceEntry} */ { startTime, duration }) =>
        performance
          .getEntriesByName("fetched")
          .some((mark) => Math.abs(mark.startTime - startTime - duration / 2) <= duration / 2 + 1);
      new PerformanceObserver((list) =>
        durations.push(
          ...list
            .getEntries()
            .filter((task) => !fetchesReport(task))
            .map((task) => task.duration),
        ),
      ).observe({ type: "longtask" });
      return durations;
    });
    await work({
      page,
      time: (job, paths) => median(() => runAnew(page, job, paths)),
      longestTask: () => tasks.evaluate((durations) => Math.max(0, ...durations.splice(0))),
      async tabBytes() {
        const { processInfo } = await (
          await browser.newBrowserCDPSession()
        ).send("SystemInfo.getProcessInfo");
        const statuses = processInfo
          .filter(({ type }) => type === "renderer")
          .map(({ id }) => readFileSync(`/proc/${id}/status`, "utf8"));
        return Math.max(
          ...statuses.map((status) => 1024 * Number(/VmHWM:\s*(\d+)/.exec(status)?.[1])),
        );
      },
    });
  } finally {
    await browser.close();
    server.close();
  }
}

/** @param {number} seconds */
export const s = (seconds) => `${seconds.toPrecision(seconds < 100 ? 3 : 4)} s`;
/** @param {number} bytes */
export const mb = (bytes) => `${Math.round(bytes / 1e6)} MB`;
/** @param {number} ms */
export const blocked = (ms) =>
  ms ? `longest task on the page ${Math.round(ms)} ms` : "no task on the page over 50 ms";

/** @type {string[]} The rows so far. */
export const printed = [];

/** @param {string[]} cells */
function print(cells) {
  printed.push(`| ${cells.join(" | ")} |`);
  console.log(printed.at(-1));
}

/**
 * Prints a row of the table.
 * @param {string} work
 * @param {Cost & {first?: number}} ours
 * @param {[string, Cost] | null} other A peer by its name.
 * @param {string} note
 */
export function row(work, ours, other = null, note = "") {
  const beside = other
    ? [
        `${other[0]} ${s(other[1].seconds)}, ${mb(other[1].peakBytes)}`,
        (other[1].seconds / ours.seconds).toPrecision(3),
      ]
    : ["", ""];
  const first = ours.first && ours.first !== ours.seconds ? s(ours.first) : "";
  print([work, s(ours.seconds), first, ...beside, mb(ours.peakBytes), note]);
}

/** @type {(work: string, text: string) => void} Prints a row that has no figures of its own. */
export const note = (work, text) => print([work, "", "", "", "", "", text]);
