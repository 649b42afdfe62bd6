// A user's first job: through the script API in a new browser, with no pause, and then again warm.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { chipFile, memeSuite, score } from "../../scripts/lib/peers.js";
import { peer, row, runAnew, scratch, total, withPage } from "../harness.js";

const SETS = ["CTCF_GM12878_200bp", "GATA2_mouse", "TP73_200bp"];

export default async () => {
  const train = join(scratch, "train.fa");
  const job = { analysis: "discover", input: "train.fa" };
  /** @type {import("../harness.js").Cost[][]} */
  const [first, warm, streme] = [[], [], []];
  for (const set of SETS) {
    writeFileSync(train, score("train", chipFile(set)));
    await withPage(async ({ page, time }) => {
      first.push(await runAnew(page, job, [train]));
      warm.push(await time(job, [train]));
    });
    streme.push(
      await peer(() => memeSuite("streme", "--p", train, "--dna", "--nmotifs", "5", "--text")),
    );
  }
  row("discovery on three sets, each the first job of a new browser", total(first), [
    "STREME",
    total(streme),
  ]);
  row("the same when warm", total(warm), ["STREME", total(streme)]);
};
