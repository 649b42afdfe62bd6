import { readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { runJob } from "../../scripts/lib/browser.js";
import { JASPAR, memeSuite } from "../../scripts/lib/peers.js";
import { blocked, inTurns, peer, row, scratch, timedScript, withPage } from "../harness.js";

export default () =>
  withPage(async ({ page, time, longestTask }) => {
    const parts = readFileSync(JASPAR, "utf8").split("\nMOTIF ");
    const [ten, library] = [join(scratch, "ten.meme"), basename(JASPAR)];
    writeFileSync(ten, parts.filter((_, at) => at % 100 === 0).join("\nMOTIF "));
    const few = await time({ analysis: "compare", input: "ten.meme", library }, [ten, JASPAR]);
    const tomtom = await peer(() => memeSuite("tomtom", "-text", ten, JASPAR));
    row("comparison, 10 motifs against 1,019", few, ["Tomtom", tomtom]);
    const job = { analysis: "compare", input: library, library, workers: 1 };
    const [all, memelite] = await inTurns([
      () => runJob(page, job, [JASPAR]),
      () => timedScript("compare.py", JASPAR),
    ]);
    row(
      "comparison, 1,019 against 1,019",
      all,
      ["memelite", memelite],
      blocked(await longestTask()),
    );
  });
