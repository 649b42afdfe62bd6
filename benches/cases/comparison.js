import { readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { JASPAR, memeSuite, python } from "../../scripts/lib/peers.js";
import { blocked, median, peer, row, scratch, withPage } from "../harness.js";

export default () =>
  withPage(async ({ time, longestTask }) => {
    const parts = readFileSync(JASPAR, "utf8").split("\nMOTIF ");
    const [ten, library] = [join(scratch, "ten.meme"), basename(JASPAR)];
    writeFileSync(ten, parts.filter((_, at) => at % 100 === 0).join("\nMOTIF "));
    const few = await time({ analysis: "compare", input: "ten.meme", library }, [ten, JASPAR]);
    const tomtom = await peer(() => memeSuite("tomtom", "-text", ten, JASPAR));
    row("comparison, 10 motifs against 1,019", few, ["Tomtom", tomtom.seconds]);
    const all = await time({ analysis: "compare", input: library, library }, [JASPAR]);
    const memelite = await median(() =>
      JSON.parse(python(join(import.meta.dirname, "../peers/compare.py"), JASPAR)),
    );
    row(
      "comparison, 1,019 against 1,019",
      all,
      ["memelite", memelite.seconds],
      blocked(await longestTask()),
    );
  });
