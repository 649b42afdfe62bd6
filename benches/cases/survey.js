// `survey` beside `analyze`, its verdicts on real ChIPs and on draws of open peaks, and its largest job.
import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { gunzipSync } from "node:zlib";
import { DATA, resultFile } from "../../scripts/lib/browser.js";
import { table } from "../../scripts/lib/peers.js";
import { seeded } from "../../scripts/lib/simulation.js";
import { blocked, mb, row, runAnew, scratch, total, withPage } from "../harness.js";

/** @typedef {import("playwright-core").Page} Page */

const GENOME = `${DATA}/human/hg19_chr20.2bit`;
const [DRAWS, DRAWN] = [20, 700];

/** @param {string} cell */
const openOf = (cell) => `${DATA}/cells/${cell}/DNase.narrowPeak.gz`;

/** @param {string} cell */
const chipsOf = (cell) =>
  readdirSync(`${DATA}/cells/${cell}`)
    .filter((name) => !/DNase|H3K27ac/.test(name))
    .map((name) => `${DATA}/cells/${cell}/${name}`);

/** @param {string} path */
const lines = (path) =>
  String(gunzipSync(readFileSync(path)))
    .trim()
    .split("\n");

/** @type {(name: string, rows: string[]) => string} */
function written(name, rows) {
  writeFileSync(join(scratch, name), rows.join("\n"));
  return join(scratch, name);
}

/** @type {(page: Page, job: object, paths: string[], open: string) => ReturnType<typeof runAnew>} */
function run(page, job, paths, open) {
  const names = { input: paths.map((path) => basename(path)), open: basename(open) };
  const whole = { analysis: "survey", genome: basename(GENOME), ...names, ...job };
  return runAnew(page, whole, [...paths, open, GENOME]);
}

/** @type {(page: Page, verdict: string) => Promise<string>} */
async function counted(page, verdict) {
  const samples = table(await resultFile(page, "samples.tsv"));
  return `${samples.filter((one) => one.verdict === verdict).length} of ${samples.length} ${verdict}`;
}

/** @param {import("../harness.js").Bench} bench */
async function besideAnalyze({ page }) {
  for (const cell of ["K562", "GM12878"]) {
    const [chips, open] = [chipsOf(cell).slice(0, 8), openOf(cell)];
    const singles = [];
    for (const chip of chips) {
      const job = { analysis: "analyze", input: basename(chip), open: null };
      singles.push(await run(page, job, [chip], open));
    }
    const survey = await run(page, {}, chips, open);
    const note = await counted(page, "direct");
    row(`survey, 8 ChIPs of ${cell}`, survey, ["8 runs of analyze", total(singles)], note);
  }
}

/**
 * Each draw is named for one of the cell's factors, whose motif then pays for no search.
 * @param {import("../harness.js").Bench} bench
 */
async function failedChips({ page }) {
  for (const cell of ["K562", "GM12878"]) {
    const [peaks, chips] = [lines(openOf(cell)), chipsOf(cell)];
    const draws = Array.from({ length: DRAWS }, (_, at) => {
      const random = seeded(at + 1);
      const name = `${basename(chips[at % chips.length]).split(".")[0]}_draw${at}.narrowPeak`;
      const drawn = peaks.filter(() => random() < DRAWN / peaks.length);
      return written(name, drawn);
    });
    const survey = await run(page, {}, draws, openOf(cell));
    const note = await counted(page, "like-open-chromatin");
    row(`survey, draws of ${cell}'s open peaks`, survey, null, note);
  }
}

/**
 * A chromosome has too few real peaks, so random places fill each file up.
 * @param {import("../harness.js").Bench} bench
 */
async function largest({ page, longestTask, tabBytes }) {
  const [random, chips] = [seeded(6), chipsOf("K562")];
  const filled = (/** @type {string} */ name, /** @type {string} */ path) => {
    const rows = lines(path);
    while (rows.length < 30_000) {
      const place = 1e5 + Math.floor(59e6 * random());
      const start = place < 26e6 ? place : place + 3.6e6;
      rows.push(
        `chr20\t${start}\t${start + 300}\t.\t0\t.\t${(9 * random()).toFixed(2)}\t-1\t-1\t150`,
      );
    }
    return written(`${name}_${basename(path, ".gz")}`, rows);
  };
  const files = Array.from({ length: 100 }, (_, at) => filled(`s${at}`, chips[at % chips.length]));
  const survey = await run(page, { workers: 2 }, files, filled("open", openOf("K562")));
  const stages = survey.stages.map(([name, start]) => `${name} from ${Math.round(start)} s`);
  const notes = [...stages.slice(-3), blocked(await longestTask()), `tab ${mb(await tabBytes())}`];
  row("survey, 100 files of 30,000 peaks, 2 workers", survey, null, notes.join("; "));
}

export default async () => {
  for (const part of [besideAnalyze, failedChips, largest]) await withPage(part);
};
