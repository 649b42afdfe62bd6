// The model of words: its time beside a NumPy sketch, its accuracy on test sets, and how it scales.
import { readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { gunzipSync } from "node:zlib";
import { DATA, resultFile } from "../../scripts/lib/browser.js";
import { table } from "../../scripts/lib/peers.js";
import { blocked, note, row, runAnew, scratch, timedScript, withPage } from "../harness.js";
import { noise, peaks } from "../inputs.js";

const SETS = ["DNase_GM12878_small", "DNase_GM12878", "NANOG_H1", "DHS_HepG2"];
const WEIGHTS = join(scratch, "weights.tsv");

/** @type {(high: number[], low: number[]) => string} The share of pairs that are in order. */
function auc(high, low) {
  let won = 0;
  for (const a of high) for (const b of low) won += (Math.sign(a - b) + 1) / 2;
  return (won / high.length / low.length).toFixed(3);
}

/** @param {string} path */
const shared = (path) => table(String(gunzipSync(readFileSync(join(DATA, path)))));

/**
 * @param {import("playwright-core").Page} page
 * @param {string} path
 * @returns {Promise<number[]>}
 */
async function scores(page, path) {
  const job = { analysis: "predict", input: basename(path), weights: basename(WEIGHTS) };
  await runAnew(page, job, [path, WEIGHTS]);
  return table(await resultFile(page, "predictions.tsv")).map((one) => Number(one.score));
}

/**
 * The direction of those DNase QTLs that Lee et al. scored.
 * @param {import("playwright-core").Page} page
 */
async function direction(page) {
  const scored = shared("predictors/DNase_GM12878/published_deltasvm.tsv.gz");
  const ids = new Set(scored.map((one) => one.id));
  const variants = shared("variants/dsQTL_LCL.tsv.gz").filter((one) => ids.has(one.id));
  const lines = [Object.keys(variants[0]), ...variants.map(Object.values)];
  const path = join(scratch, "variants.tsv");
  writeFileSync(path, lines.map((cells) => cells.join("\t")).join("\n"));
  const job = { analysis: "variants", input: basename(path), weights: basename(WEIGHTS) };
  await runAnew(page, { ...job, library: "CTCF" }, [path, WEIGHTS]);
  const deltas = table(await resultFile(page, "variant_scores.tsv")).map((one) => +one.delta);
  const [up, down] = [true, false].map((rises) =>
    deltas.filter((_, at) => Number(variants[at].effect) > 0 === rises),
  );
  note(`direction of ${deltas.length} DNase QTLs`, `AUC ${auc(up, down)}`);
}

export default async () => {
  await withPage(async ({ page, time, longestTask }) => {
    for (const set of SETS) {
      const path = (/** @type {string} */ part) => join(DATA, `predictors/${set}/${part}.fa.gz`);
      const training = ["train_pos", "train_neg"].map(path);
      const [input, control] = training.map((file) => basename(file));
      const ours = await time({ analysis: "learn", input, control }, training);
      const sketch = timedScript("words.py", join(DATA, "../tools"), ...training);
      writeFileSync(WEIGHTS, await resultFile(page, "weights.tsv"));
      const reached = auc(
        await scores(page, path("test_pos")),
        await scores(page, path("test_neg")),
      );
      const notes = `test AUC ${reached}; ${blocked(await longestTask())}`;
      row(`learn with its test and motifs, ${set}`, ours, ["the sketch's one fit", sketch], notes);
      if (set === "DNase_GM12878") await direction(page);
    }
  });
  for (const count of [10_000, 100_000])
    await withPage(async ({ page }) => {
      const files = [peaks(count, 200), noise("control.fa", count, 200)];
      const job = { analysis: "learn", input: "peaks.fa", control: "control.fa" };
      const work = `learn, ${count.toLocaleString("en")} peaks of 200 bp and as many controls`;
      row(work, await runAnew(page, job, files));
    });
};
