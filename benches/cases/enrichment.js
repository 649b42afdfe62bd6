import { join } from "node:path";
import { JASPAR, chipSequences, memeSuite, writeFasta } from "../../scripts/lib/peers.js";
import { blocked, peer, row, scratch, withPage } from "../harness.js";

export default () =>
  withPage(async ({ time, longestTask }) => {
    const peaks = writeFasta(join(scratch, "foxa1.fa"), chipSequences("FOXA1_HepG2_2001bp"));
    const ours = await time({ analysis: "enrich", input: "foxa1.fa" }, [peaks]);
    const centrimo = await peer(() =>
      memeSuite("centrimo", "--oc", join(scratch, "centrimo"), "--verbosity", "1", peaks, JASPAR),
    );
    row(
      "central enrichment, 2,184 x 2,001 bp, 1,019 motifs",
      ours,
      ["CentriMo", centrimo],
      `first: ${ours.report.enrichment.motifs[0].name}; ${blocked(await longestTask())}`,
    );
  });
