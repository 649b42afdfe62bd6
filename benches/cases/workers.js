// What a second worker gains. Each count has a browser of its own, and they take turns.
import { basename } from "node:path";
import { runJob } from "../../scripts/lib/browser.js";
import { chipFile } from "../../scripts/lib/peers.js";
import { blocked, inTurns, replay, row, withPage } from "../harness.js";
import { peaks } from "../inputs.js";

/**
 * @param {import("../harness.js").Bench[]} benches
 * @param {string} name
 * @param {string} path
 */
async function compare(benches, name, path) {
  const run = (/** @type {number} */ at, /** @type {number} */ workers) =>
    runJob(benches[at].page, { analysis: "analyze", input: basename(path), workers }, [path]);
  // Two jobs that share nothing show how much the computer's second core is worth at all.
  const apart = async () =>
    (await Promise.all([run(0, 1), run(2, 1)])).reduce((a, b) => ({
      ...a,
      seconds: (a.seconds + b.seconds) / 2,
    }));
  const [one, two, both] = await inTurns([() => run(0, 1), () => run(1, 2), apart], 7);
  const ceiling = (2 * one.seconds) / both.seconds;
  const job = JSON.stringify({ analysis: "analyze", input: basename(path) });
  const [eight, sixteen] = Array.from(
    replay(job, path).matchAll(/so ([\d.]+) times/g),
    (found) => found[1],
  );
  // The other two browsers share the cores with each other, which no user's job does.
  const longest = await benches[1].longestTask();
  const note = `replayed, ${eight} times on 8 workers and ${sixteen} on 16; two separate jobs gain ${ceiling.toFixed(2)}; ${blocked(longest)}`;
  row(`analyze, ${name}, two workers`, two, ["one worker", one], note);
}

export default () =>
  withPage((first) =>
    withPage((second) =>
      withPage(async (third) => {
        const benches = [first, second, third];
        await compare(benches, "10,000 x 500 bp", peaks(10_000, 500));
        await compare(benches, "2,184 x 2,001 bp", chipFile("FOXA1_HepG2_2001bp"));
        await compare(benches, "6,566 x 101 bp", chipFile("GABPA_GM12878_101bp"));
      }),
    ),
  );
