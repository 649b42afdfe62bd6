import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { resultFile } from "../../scripts/lib/browser.js";
import { auc, chipFile, chipSets, mean, memeSuite, score } from "../../scripts/lib/peers.js";
import { peer, row, scratch, total, withPage } from "../harness.js";

export default () =>
  withPage(async ({ page, time }) => {
    const [train, found] = [join(scratch, "train.fa"), join(scratch, "found.meme")];
    const ours = [];
    const streme = [];
    /** @type {number[][]} */
    const scores = [];
    for (const { set } of chipSets()) {
      writeFileSync(train, score("train", chipFile(set)));
      const run = await time({ analysis: "discover", input: "train.fa" }, [train]);
      const other = await peer(() =>
        memeSuite("streme", "--p", train, "--dna", "--nmotifs", "5", "--text"),
      );
      ours.push(run);
      streme.push(other);
      const scored = [await resultFile(page, "motifs.meme"), other.output].flatMap((motifs) => {
        writeFileSync(found, motifs);
        return auc(set, found);
      });
      scores.push(scored);
    }
    const [first, best, theirFirst, theirBest] = [0, 1, 2, 3].map((at) =>
      mean(scores.map((four) => four[at])).toFixed(3),
    );
    const worst = Math.min(...scores.flatMap(([a, b, c, d]) => [a - c, b - d])).toFixed(3);
    const note = `mean AUC ${first} against ${theirFirst}; best of five ${best} against ${theirBest}; worst set ${worst}`;
    row("discovery, the training halves of 16 sets", total(ours), ["STREME", total(streme)], note);
  });
