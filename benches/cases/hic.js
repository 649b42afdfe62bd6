// Ensembles beside PHi-C2, and loops beside cooltools.
import { writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { DATA, resultFile } from "../../scripts/lib/browser.js";
import { score } from "../../scripts/lib/peers.js";
import { inTurns, row, runAnew, scratch, timedScript, withPage } from "../harness.js";
import { contacts } from "../inputs.js";

export default () =>
  withPage(async ({ page, time }) => {
    const job = (/** @type {string} */ path) => ({
      analysis: "fold",
      input: basename(path),
      ensemble: 100,
    });
    for (const [name, cells] of [
      ["imr90_28mb_rao", "imr90_28mb"],
      ["imr90_28mb_shallow", "imr90_28mb"],
      ["imr90_chr21_tads", "imr90_chr21_tads"],
    ]) {
      const [map, traces] = [`${name}.hic`, `${cells}.xyz`].map(
        (stem) => `${DATA}/hic/tracing/${stem}.tsv.gz`,
      );
      const [ours, other] = await inTurns(
        [() => runAnew(page, job(map), [map]), () => timedScript("springs.py", map)],
        3,
      );
      writeFileSync(join(scratch, "distances.tsv"), await resultFile(page, "distances.tsv"));
      const traced = score("traced", join(scratch, "distances.tsv"), map, traces).trim();
      const bins = ours.report.fold.structure.bins.length;
      row(
        `fold with an ensemble, ${name}, ${bins} bins`,
        ours,
        ["PHi-C2", other],
        `Spearman ${traced} with imaging`,
      );
      // PHi-C2 folds no consensus, so this is the part of the job that it does too.
      /** @type {[string, number][]} */
      const stages = ours.stages;
      const [[, start]] = stages.filter(([step]) => step.startsWith("Fitting a population"));
      const fit = { seconds: ours.seconds - start, peakBytes: ours.peakBytes };
      row("its ensemble alone, from the fit to the report", fit, ["PHi-C2", other]);
    }
    const large = contacts(500_000);
    row("fold with an ensemble, 1,000 bins", await time(job(large), [large]));

    const map = `${DATA}/hic/large/rao_chr20_25kb_raw.tsv.gz`;
    const [ours, other] = await inTurns(
      [
        () => runAnew(page, { analysis: "loops", input: basename(map) }, [map]),
        () => timedScript("dots.py", map, "25000"),
      ],
      3,
    );
    const found = `${ours.report.loops.loops.length} loops against ${other.loops}`;
    row("loops and boundaries, chr20 at 25 kb", ours, ["cooltools", other], found);
  });
