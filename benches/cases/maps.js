// Compartments beside cooltools, two maps against one, and a map with many scaffolds.
import { appendFileSync } from "node:fs";
import { basename, join } from "node:path";
import { DATA } from "../../scripts/lib/browser.js";
import { hicPython } from "../../scripts/lib/peers.js";
import { inTurns, row, runAnew, scratch, timedScript, withPage } from "../harness.js";

/** A smaller number of them makes a quick run. */
const CHROMOSOMES = process.env.CHROMOSOMES ?? "23";

/** @type {(name: string, ...words: string[]) => string} */
function cooler(name, ...words) {
  hicPython(join(import.meta.dirname, "../peers/coolers.py"), join(scratch, name), ...words);
  return join(scratch, name);
}

/** @type {(path: string, name: string, bins: number) => void} */
function addChromosome(path, name, bins) {
  const place = (/** @type {number} */ bin) => `${name}\t${bin * 1e4}\t${(bin + 1) * 1e4}`;
  for (let at = 0; at < bins; at++) {
    const line = (/** @type {unknown} */ _, /** @type {number} */ apart) =>
      `${place(at)}\t${place(at + apart)}\t${Math.ceil(200 / (apart + 1))}\n`;
    appendFileSync(path, Array.from({ length: Math.min(100, bins - at) }, line).join(""));
  }
}

export default () =>
  withPage(async ({ page }) => {
    /** @type {(analysis: string, ...paths: string[]) => () => ReturnType<typeof runAnew>} */
    const job =
      (analysis, ...paths) =>
      () => {
        const names = paths.map((path) => basename(path));
        return runAnew(page, { analysis, input: names.length > 1 ? names : names[0] }, paths);
      };
    const triples = `${DATA}/hic/conditions/GM12878_whole.chr20.100kb.tsv.gz`;
    const small = cooler("chr20.cool", "100000", "triples", triples);
    for (const [name, map] of [
      ["chr20", small],
      [`${CHROMOSOMES} chromosomes`, cooler("coarse.cool", "100000", "genome", "1", CHROMOSOMES)],
    ]) {
      const [ours, other] = await inTurns(
        [job("compartments", map), () => timedScript("eigenvectors.py", small, map)],
        3,
      );
      row(`compartments and saddle, ${name} at 100 kb`, ours, ["cooltools", other]);
    }

    const maps = ["1", "2"].map((seed) =>
      cooler(`${seed}.cool`, "10000", "genome", seed, CHROMOSOMES),
    );
    const [one, two] = await inTurns([job("loops", maps[0]), job("changes", ...maps)], 1);
    const times = `${(two.seconds / one.seconds).toFixed(1)} times loops on one map`;
    row(`loops, ${CHROMOSOMES} chromosomes at 10 kb`, one);
    row("changes, two such maps", two, null, times);

    const text = join(scratch, "scaffolds.bg2");
    addChromosome(text, "chr1", 6000);
    const [plain] = await inTurns([job("loops", text)], 3);
    for (let at = 0; at < 3000; at++) addChromosome(text, `scaffold_${at}`, 2 + (at % 8));
    const [scattered] = await inTurns([job("loops", text)], 3);
    row("loops, 6,000 bins as text", plain);
    row("the same with 3,000 scaffolds of up to 90 kb", scattered);
  });
