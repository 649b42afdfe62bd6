// All open peaks of K562 linked to genes, which must take under 10 s and 1 GB, and the bound peaks of one chromosome.
import { DATA, runJob } from "../../scripts/lib/browser.js";
import { row, withPage } from "../harness.js";

/**
 * @param {string} work
 * @param {object} job
 * @param {string[]} paths
 */
const measure = (work, job, paths) =>
  withPage(async ({ page }) => {
    const files = paths.map((path) => `${DATA}/${path}`);
    const run = await runJob(page, { analysis: "targets", workers: 1, ...job }, files);
    row(work, run, null, `${run.report.targets.landscape.links.length} links`);
  });

export default async () => {
  const [genes, annotation] = ["genes.gtf.gz", "cells/enhancers/genes.gtf.gz"];
  await measure("202,266 peaks linked to genes", { input: "K562_DNase.narrowPeak.gz", genes }, [
    "cells/enhancers/K562_DNase.narrowPeak.gz",
    annotation,
  ]);
  await measure(
    "the targets of three factors in 5,378 peaks",
    { input: "DNase.narrowPeak.gz", genes, genome: "hg19_chr20.2bit", library: "GATA1,CTCF,JUND" },
    ["cells/K562/DNase.narrowPeak.gz", "human/hg19_chr20.2bit", annotation],
  );
};
