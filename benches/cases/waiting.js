// The job that users wait for: from dropping 50,000 peaks and a genome until the result is drawn, in
// a browser that has not run Motifold before.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { JASPAR, memeSuiteWithin, writeFasta } from "../../scripts/lib/peers.js";
import { mb, peer, row, s, scratch, withPage } from "../harness.js";
import { peaks } from "../inputs.js";

const [COUNT, WIDTH, SPACING] = [50_000, 500, 2000];
/** About as long as it takes to find two files in the browser's dialog. */
const CHOOSING_MS = 5000;
/** Left alone, the peers would take most of an hour. */
const PEER_SECONDS = Number(process.env.PEER_SECONDS ?? 120);

/**
 * @param {string[]} paths
 * @param {boolean} isChosen Whether the files come through the dialog, and not at once.
 */
async function wait(paths, isChosen) {
  let cost = { seconds: 0, peakBytes: 0 };
  await withPage(async ({ page }) => {
    page.setDefaultTimeout(600_000);
    if (isChosen) {
      await Promise.all([page.waitForEvent("filechooser"), page.getByText("choose them").click()]);
      await setTimeout(CHOOSING_MS);
    }
    const start = performance.now();
    await page.setInputFiles(".drop input[type=file]", paths);
    await page.locator("button.primary:enabled").click();
    await page.locator(".results:has(.finished) .answer").waitFor();
    const peakBytes = Number(await page.locator(".finished").getAttribute("data-peak-bytes"));
    cost = { seconds: (performance.now() - start) / 1000, peakBytes };
  });
  return cost;
}

/** @type {(tool: string, ...words: string[]) => Promise<string>} */
async function beside(tool, ...words) {
  const { output, seconds, peakBytes } = await peer(() =>
    memeSuiteWithin(PEER_SECONDS, tool, ...words),
  );
  return `${output} after ${s(seconds)}, with ${mb(peakBytes)}`;
}

export default async () => {
  const wide = readFileSync(peaks(COUNT, SPACING), "utf8")
    .split("\n")
    .filter((_, at) => at % 2);
  const [bed, genome] = ["peaks.bed", "genome.fa"].map((name) => join(scratch, name));
  const middle = (/** @type {number} */ at) => at * SPACING + SPACING / 2;
  writeFileSync(
    bed,
    wide.map((_, at) => `chr1\t${middle(at) - 100}\t${middle(at) + 100}\n`).join(""),
  );
  writeFileSync(genome, `>chr1\n${wide.join("\n")}\n`);
  writeFileSync(`${genome}.fai`, `chr1\t${COUNT * SPACING}\t6\t${SPACING}\t${SPACING + 1}\n`);
  const paths = [bed, genome, `${genome}.fai`];
  const [chosen, atOnce] = [await wait(paths, true), await wait(paths, false)];

  const windows = (/** @type {number} */ width) =>
    writeFasta(
      join(scratch, "windows.fa"),
      wide.map((letters) => letters.slice((SPACING - width) / 2, (SPACING + width) / 2)),
    );
  // MEME-ChIP gives STREME the central 100 bp, and CentriMo the whole windows.
  const streme = await beside("streme", "--p", windows(100), "--dna", "--nmotifs", "5", "--text");
  const out = join(scratch, "centrimo");
  const centrimo = await beside(
    "centrimo",
    "--oc",
    out,
    "--verbosity",
    "1",
    windows(WIDTH),
    JASPAR,
  );
  const note = `${s(atOnce.seconds)} with no time to warm up; STREME ${streme}; CentriMo ${centrimo}`;
  row("50,000 peaks and a genome, on all cores, until drawn", chosen, null, note);
};
