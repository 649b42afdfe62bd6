import assert from "node:assert/strict";
import { DATA, resultFile, runJob } from "../../scripts/lib/browser.js";
import { CTCF, TP73, button, needsData, suite } from "./support.js";

const inPage = await suite("--enable-unsafe-webgpu");
const scan = { analysis: "scan", input: "CTCF.fa.gz", library: "jaspar-nematodes" };

async function sites(page, job, files) {
  const { report } = await runJob(page, job, files);
  return { report, text: await resultFile(page, "sites.tsv") };
}

function smallLimits() {
  const limits = {
    maxStorageBufferBindingSize: 1 << 20,
    maxBufferSize: 1 << 20,
    maxComputeWorkgroupsPerDimension: 100,
  };
  Object.defineProperty(GPUDevice.prototype, "limits", { get: () => limits });
  const { createBuffer } = GPUDevice.prototype;
  GPUDevice.prototype.createBuffer = function (descriptor) {
    if (descriptor.size > limits.maxBufferSize) throw new RangeError("over the limit");
    return createBuffer.call(this, descriptor);
  };
}

for (const [adapter, inWorkers] of [
  ["the adapter", undefined],
  ["an adapter with small limits", smallLimits],
]) {
  inPage(
    `on hard cases, SIMD and ${adapter} give the scalar sites`,
    { route: "#/benchmark", inWorkers },
    async (page) => {
      await button(page, "Check the back ends").click();
      const verdicts = page.locator("section", { hasText: "Agreement" }).locator("dd");
      await verdicts.first().waitFor();
      const all = await verdicts.allTextContents();
      assert.equal(all.length, 6, all.join());
      all.forEach((verdict) =>
        assert.match(verdict, /^[\d,]+ sites; SIMD identical; WebGPU identical$/),
      );
      assert.match(all[4], /^599,982 sites/);
    },
  );
}

inPage("the benchmark screen times every back end", { route: "#/benchmark" }, async (page) => {
  await button(page, "Time the back ends").click();
  await page.getByText("motif-Mbp a second").nth(2).waitFor();
});

inPage(
  "real peaks give the same sites and the same enrichment on GPU and CPU",
  needsData,
  async (page) => {
    const [input, library] = ["Oct4_mESC.fa.gz", "jaspar-nematodes"];
    const files = [`${DATA}/chipseq/${input}`];
    const gpu = await sites(page, { ...scan, input, backend: "gpu" }, files);
    const cpu = await sites(page, { ...scan, input, backend: "cpu" }, files);
    assert.deepEqual([gpu.report.backend, cpu.report.backend], ["gpu", "cpu"]);
    assert.ok(gpu.report.site_count > 1000 && gpu.text === cpu.text);
    const enrich = async (backend) =>
      (await runJob(page, { analysis: "enrich", input, library, backend }, files)).report;
    const onGpu = await enrich("gpu");
    assert.equal(onGpu.backend, "gpu");
    assert.deepEqual(onGpu.enrichment, (await enrich("cpu")).enrichment);
  },
);

// The first chunk takes two, as its hits overflow.
function loseDeviceAtThirdDispatch() {
  const { createCommandEncoder } = GPUDevice.prototype;
  let dispatches = 0;
  GPUDevice.prototype.createCommandEncoder = function () {
    if (++dispatches === 3) this.destroy();
    return createCommandEncoder.call(this);
  };
}

inPage(
  "a device lost in mid-run leaves the same sites",
  { inWorkers: loseDeviceAtThirdDispatch },
  async (page) => {
    // So loose a p-value makes many short chunks.
    const job = {
      ...scan,
      input: "TP73.fa.gz",
      library: "TGASTCA,CANNTG",
      pvalue: 0.9,
      workers: 1,
    };
    const lost = await sites(page, { ...job, backend: "gpu" }, [TP73]);
    assert.equal(lost.report.backend, "gpu+cpu");
    assert.match(lost.report.warnings.join(), /CPU finished it/);
    assert.ok(lost.text === (await sites(page, { ...job, backend: "cpu" }, [TP73])).text);
  },
);

// Says what `auto` does on a job large enough to be worth measuring.
async function auto(page) {
  return page.evaluate(async () => {
    const file = new File([">a\n", "ACGTTGCATGCAAGCT".repeat(200_000)], "x");
    const stages = [];
    const report = await window.motifold.run(
      { analysis: "scan", input: "x", pvalue: 1e-7 },
      [file],
      { onProgress: (stage) => stages.push(stage) },
    );
    return {
      backend: report.backend,
      measured: stages.some((stage) => stage.startsWith("Timing")),
    };
  });
}

inPage("auto never takes a software adapter", async (page) => {
  assert.deepEqual(await auto(page), { backend: "cpu", measured: false });
});

function poseAsHardware() {
  Object.defineProperty(GPUAdapter.prototype, "info", {
    get: () => ({ vendor: "slow", isFallbackAdapter: false }),
  });
}

inPage(
  "auto times a hardware adapter, and leaves a slow one alone",
  { inWorkers: poseAsHardware },
  async (page) => {
    assert.deepEqual(await auto(page), { backend: "cpu", measured: true });
  },
);

function hideWebGpu() {
  delete WorkerNavigator.prototype.gpu;
}

inPage(
  "without WebGPU, auto runs on the CPU and gpu is a clear error",
  { inWorkers: hideWebGpu },
  async (page) => {
    assert.equal((await runJob(page, scan, [CTCF])).report.backend, "cpu");
    await assert.rejects(
      runJob(page, { ...scan, backend: "gpu" }, [CTCF]),
      /no WebGPU adapter.*auto or cpu/,
    );
  },
);

inPage(
  "the best and the summed scores of windows are the CPU's, in many small dispatches",
  { inWorkers: smallLimits },
  async (page) => {
    const library = "jaspar-nematodes";
    for (const [field, job] of [
      ["enrichment", { analysis: "enrich", input: "CTCF.fa.gz", control: "TP73.fa.gz" }],
      ["activity", { analysis: "differential", input: ["CTCF.fa.gz", "TP73.fa.gz"] }],
    ]) {
      const on = async (backend) =>
        (await runJob(page, { ...job, library, backend }, [CTCF, TP73])).report;
      const gpu = await on("gpu");
      assert.equal(gpu.backend, "gpu");
      assert.deepEqual(gpu[field], (await on("cpu"))[field]);
    }
  },
);
