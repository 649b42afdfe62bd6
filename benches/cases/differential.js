// The time of `differential` beside that of `enrich`, and its findings where there is nothing to find.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { DATA, resultFile, runJob } from "../../scripts/lib/browser.js";
import { table } from "../../scripts/lib/peers.js";
import { seeded } from "../../scripts/lib/simulation.js";
import { inTurns, row, runAnew, scratch, total, withPage } from "../harness.js";
import { noise } from "../inputs.js";

const NULL_RUNS = 20;

/** @param {string[]} lines */
function written(lines) {
  writeFileSync(join(scratch, "table.tsv"), lines.join("\n"));
  return join(scratch, "table.tsv");
}

/**
 * Each condition follows the counts of a few words, so that there are findings to tell apart.
 * @param {number} count
 */
function atlas(count) {
  const [random, peaks] = [seeded(4), noise("peaks.fa", count, 200)];
  const word = () => Array.from({ length: 6 }, () => "ACGT"[Math.floor(4 * random())]).join("");
  const conditions = Array.from({ length: 20 }, () => Array.from({ length: 4 }, word));
  const line = (/** @type {string} */ record) => {
    const [name, letters] = record.split("\n");
    const value = (/** @type {string[]} */ words) =>
      (words.filter((one) => letters.includes(one)).length + 3 * random()).toFixed(2);
    return [name, ...conditions.map(value)].join("\t");
  };
  const lines = readFileSync(peaks, "utf8").split(">").slice(1).map(line);
  return [peaks, written([["id", ...conditions.map((_, at) => `c${at}`)].join("\t"), ...lines])];
}

/** @param {import("../harness.js").Bench} bench */
async function nulls({ page }) {
  const real = table(String(gunzipSync(readFileSync(`${DATA}/activity/lentiMPRA.tsv.gz`))));
  for (const [name, weight] of Object.entries({ "shuffled values": 0, "values of GC": 0.1 })) {
    const runs = [];
    let finding = 0;
    for (let seed = 1; seed <= NULL_RUNS; seed++) {
      const random = seeded(seed);
      const drawn = real.map(({ activity }) => [random(), Number(activity)]);
      drawn.sort((a, b) => a[0] - b[0]);
      const lines = real.map(({ sequence }, at) => {
        const gc = sequence.replace(/[^GC]/g, "").length;
        return `s${at}\t${drawn[at][1] + weight * gc}\t${sequence}`;
      });
      const path = written(["id\tvalue\tsequence", ...lines]);
      runs.push(await runJob(page, { analysis: "differential", input: "table.tsv" }, [path]));
      const tests = table(await resultFile(page, "activity.tsv"));
      finding += Number(tests.some(({ qvalue }) => Number(qvalue) < 0.05));
    }
    row(`differential, ${name}`, total(runs), null, `a finding in ${finding} of ${NULL_RUNS} runs`);
  }
}

export default async () => {
  const paths = atlas(100_000);
  const jobs = [{ analysis: "enrich" }, { analysis: "differential", values: "table.tsv" }];
  await withPage(async ({ page }) => {
    const run = (/** @type {object} */ job) => () =>
      runAnew(page, { ...job, input: "peaks.fa" }, paths);
    const [enrich, differential] = await inTurns(jobs.map(run), 3);
    row("differential, 100,000 x 200 bp by 20 conditions", differential, ["enrich", enrich]);
  });
  await withPage(nulls);
};
