import { join } from "node:path";
import { runJob } from "../../scripts/lib/browser.js";
import { JASPAR, chipSequences, writeFasta } from "../../scripts/lib/peers.js";
import { blocked, inTurns, row, scratch, timedScript, withPage } from "../harness.js";

export default () =>
  withPage(async ({ page, longestTask }) => {
    const sequences = ["FOXA1_HepG2_2001bp", "REST_GM12878_2001bp"]
      .flatMap(chipSequences)
      .slice(0, 2500);
    const path = writeFasta(join(scratch, "peaks.fa"), sequences);
    const job = { analysis: "scan", input: "peaks.fa", backend: "cpu", workers: 1 };
    const [ours, other] = await inTurns([
      () => runJob(page, job, [path]),
      () => timedScript("scan.py", JASPAR, path),
    ]);
    const note = `${ours.report.site_count} sites against ${other.sites}; ${blocked(await longestTask())}`;
    row("scan, 1,019 motifs on 5 Mb of peaks", ours, ["lightmotif", other], note);
  });
