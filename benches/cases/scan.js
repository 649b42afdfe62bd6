import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { DATA, runJob } from "../../scripts/lib/browser.js";
import { JASPAR, chipSequences, writeFasta } from "../../scripts/lib/peers.js";
import { blocked, inTurns, row, scratch, timedScript, withPage } from "../harness.js";

const yeast = () =>
  String(gunzipSync(readFileSync(`${DATA}/yeast/sacCer3.fa.gz`)))
    .replace(/>.*|\n/g, "")
    .toUpperCase();

export default () =>
  withPage(async ({ page, longestTask }) => {
    const inputs = {
      "5 Mb of peaks": ["FOXA1_HepG2_2001bp", "REST_GM12878_2001bp"]
        .flatMap(chipSequences)
        .slice(0, 2500),
      "2.4 Mb of yeast": [yeast().slice(0, 2_400_000)],
    };
    for (const [name, sequences] of Object.entries(inputs)) {
      const path = writeFasta(join(scratch, "input.fa"), sequences);
      const job = { analysis: "scan", input: "input.fa", backend: "cpu", workers: 1 };
      const [ours, other] = await inTurns([
        () => runJob(page, job, [path]),
        () => timedScript("scan.py", JASPAR, path),
      ]);
      const note = `${ours.report.site_count} sites against ${other.sites}; ${blocked(await longestTask())}`;
      row(`scan, 1,019 motifs on ${name}`, ours, ["lightmotif", other], note);
    }
  });
