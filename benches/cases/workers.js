// What a second worker gains. Each count has a browser of its own, and they take turns.
import { basename } from "node:path";
import { runJob } from "../../scripts/lib/browser.js";
import { chipFile } from "../../scripts/lib/peers.js";
import { blocked, inTurns, row, withPage } from "../harness.js";
import { peaks } from "../inputs.js";

/**
 * @param {import("../harness.js").Bench[]} benches
 * @param {string} name
 * @param {string} analysis
 * @param {string} path
 */
async function compare(benches, name, analysis, path) {
  const run = (/** @type {number} */ workers) => () =>
    runJob(benches[workers - 1].page, { analysis, input: basename(path), workers }, [path]);
  const [one, two] = await inTurns([run(1), run(2)], 7);
  // Amdahl's law, from the two times.
  const serial = Math.max(0, (2 * two.seconds) / one.seconds - 1);
  const eight = 1 / (serial + (1 - serial) / 8);
  const longest = Math.max(...(await Promise.all(benches.map((bench) => bench.longestTask()))));
  const note = `serial share ${Math.round(100 * serial)}%, so ${eight.toFixed(1)} times on 8 cores; ${blocked(longest)}`;
  row(`${analysis}, ${name}, two workers`, two, ["one worker", one.seconds], note);
}

export default () =>
  withPage((first) =>
    withPage(async (second) => {
      const benches = [first, second];
      await compare(benches, "10,000 x 500 bp", "analyze", peaks(10_000, 500));
      await compare(benches, "2,184 x 2,001 bp", "analyze", chipFile("FOXA1_HepG2_2001bp"));
      await compare(benches, "6,566 x 101 bp", "analyze", chipFile("GABPA_GM12878_101bp"));
      await compare(benches, "10,000 x 500 bp", "scan", peaks(10_000, 500));
    }),
  );
