import assert from "node:assert/strict";
import { join } from "node:path";
import { ROOT, resultFile, runJob } from "../../scripts/lib/browser.js";
import { CTCF, answer, button, cardsOf, example, finish, give, suite } from "./support.js";

const inPage = await suite("--enable-unsafe-webgpu");

async function assertShowsRna(page) {
  const logos = (await cardsOf(page)).locator('.logo svg[aria-label*="Discovered"]');
  await logos.first().waitFor();
  const labels = await logos.evaluateAll((all) => all.map((svg) => svg.getAttribute("aria-label")));
  assert.match(labels.join(), /UGUA.AUA/);
  assert.match(await answer(page), /^The main motif is [^T:]+:/);
  assert.equal(await button(page, "Flip").count(), 0);
}

inPage("the RNA example finds its motif, with U", async (page) => {
  await finish(page, example(page, "RNA"));
  await assertShowsRna(page);
});

inPage("sequences that are written with U propose one strand", async (page) => {
  await give(page, join(ROOT, "assets/examples/simulated_rna.fa.gz"));
  await finish(page);
  await assertShowsRna(page);
});

inPage("on one strand, the GPU and SIMD give the plus sites of both", async (page) => {
  const sites = async (backend, strand) => {
    const job = { analysis: "scan", input: "CTCF.fa.gz", library: "jaspar-nematodes" };
    const { report } = await runJob(page, { ...job, backend, strand }, [CTCF]);
    assert.equal(report.backend, backend);
    return (await resultFile(page, "sites.bed")).trim().split("\n");
  };
  // The other columns may hold a q-value, which rests on how many strands were tested.
  const place = (line) => line.split("\t").toSpliced(4, 1).slice(0, 5).join();
  const plus = (await sites("cpu", "both")).map(place).filter((site) => site.endsWith("+"));
  const onGpu = await sites("gpu", "given");
  assert.ok(plus.length > 100);
  assert.deepEqual(onGpu, await sites("cpu", "given"));
  assert.deepEqual(onGpu.map(place), plus);
});
