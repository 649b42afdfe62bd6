import { join } from "node:path";
import { DATA } from "../../scripts/lib/browser.js";
import { chipSequences, output, writeFasta } from "../../scripts/lib/peers.js";
import { blocked, peer, row, scratch, withPage } from "../harness.js";

export default () =>
  withPage(async ({ time, longestTask }) => {
    const [path, job] = [join(scratch, "peaks.fa"), { analysis: "pairs", input: "peaks.fa" }];
    writeFasta(path, chipSequences("Oct4_mESC").slice(0, 500));
    const ours = await time(job, [path]);
    const glam2 = await peer(() => output("glam2", ["n", path]));
    row("pairs, 500 Oct4 peaks", ours, ["GLAM2", glam2]);

    const peaks = chipSequences("FOXA1_HepG2_2001bp").flatMap(
      (letters) => letters.match(/.{500}/g) ?? [],
    );
    writeFasta(path, peaks.slice(0, 5000));
    for (const gap of [30, 300])
      row(
        `pairs, 5000 x 500 bp, gaps to ${gap}`,
        await time({ ...job, "max-gap": gap, "search-width": 500 }, [path]),
      );

    const modules = await time({ analysis: "modules", input: "kinases.fa.gz", components: 4 }, [
      `${DATA}/protein/kinases.fa.gz`,
    ]);
    const { singles, pruned, exact } = modules.report.modules;
    const note = `${exact ? "exact" : "not proven exact"}; all but ${(1 - pruned).toExponential(0)} of the space pruned; ${blocked(await longestTask())}`;
    row(`modules, 4 of ${singles} kinase patterns`, modules, null, note);
  });
