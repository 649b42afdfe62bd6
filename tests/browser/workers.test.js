import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { closeSync, ftruncateSync, openSync, readFileSync, writeSync } from "node:fs";
import { join } from "node:path";
import { ROOT, resultFile, runJob } from "../../scripts/lib/browser.js";
import { CTCF, TP73, button, finish, give, scratch, suite, written } from "./support.js";

const inPage = await suite();
const job = { analysis: "analyze", input: "TP73.fa.gz", seed: 3 };

function nativeReport() {
  const out = join(scratch, "native");
  execFileSync(
    join(ROOT, "target/debug/motifold"),
    ["analyze", TP73, "--seed", "3", "--out", out],
    { stdio: "ignore" },
  );
  return JSON.parse(readFileSync(join(out, "report.json"), "utf8"));
}

inPage("one worker, three workers and the command line give one report", async (page) => {
  const expected = nativeReport();
  for (const workers of [1, 3]) {
    assert.deepEqual((await runJob(page, { ...job, workers }, [TP73])).report, expected);
  }
});

inPage("the script API reports stages, rejects mistakes, and can be aborted", async (page) => {
  const seen = await page.evaluate(async () => {
    const files = [new File([await (await fetch("assets/examples/TP73.fa.gz")).blob()], "x")];
    const job = { analysis: "analyze", input: "x" };
    const [stages, abort] = [new Set(), new AbortController()];
    const failure = (promise) =>
      promise.then(
        () => "resolved",
        (error) => `${error.name}: ${error.message}`,
      );
    return {
      aborted: await failure(
        window.motifold.run(job, files, { signal: abort.signal, onProgress: () => abort.abort() }),
      ),
      unknown: await failure(window.motifold.run({ ...job, colour: 1 }, files)),
      missing: await failure(window.motifold.run(job, [])),
      both: await Promise.all(
        [0, 1].map(() =>
          failure(window.motifold.run(job, files, { onProgress: (stage) => stages.add(stage) })),
        ),
      ),
      stages: [...stages].join(),
    };
  });
  assert.match(seen.aborted, /^AbortError/);
  assert.match(seen.unknown, /"colour" is not an option/);
  assert.match(seen.missing, /x: .*not given/);
  assert.deepEqual(seen.both, ["resolved", "resolved"]);
  assert.match(seen.stages, /Testing known motifs.*Counting words.*Growing motifs.*Scanning/);
});

inPage("JSON that is parsed in steps of any size equals JSON.parse", async (page) => {
  const awkward = {
    'a"],\\': ["}", "\\", [], {}, [[1.5e-7, null]], "é,🧬"],
    ["__proto__"]: { b: true },
  };
  const texts = [[awkward, 0, awkward], awkward, [], {}].map((value) => JSON.stringify(value));
  for (const step of [1, 2, 5, 13, 40, 100])
    for (const text of texts) {
      const again = async ([text, step]) => JSON.stringify(await window.motifoldParse(text, step));
      assert.equal(await page.evaluate(again, [text, step]), text);
    }
});

// The search for pairs never ends, so the job waits for the test.
function stallPairs() {
  self.addEventListener("message", (event) => {
    if (event.data[0]?.RunTask?.kind.endsWith("ChooseBoxes")) event.stopImmediatePropagation();
  });
}

inPage(
  "a partial result shows, Cancel stops the job, and the next one runs",
  { inWorkers: stallPairs },
  async (page) => {
    await give(page, CTCF);
    await button(page, "Run").click();
    await page.getByText("So far").waitFor();
    await page.locator(".answer", { hasText: "CTCF-like" }).waitFor();
    await button(page, "Cancel").click();
    await page.getByText("The job was cancelled").waitFor();
    await page.getByText("Which motifs do my sequences share?").click();
    await finish(page);
  },
);

// Each worker of the pool dies at its ninth task, in one of the two ways that workers do.
const deaths = {
  throws() {
    let tasks = 0;
    self.addEventListener("message", (event) => {
      if (event.data[0]?.RunTask && ++tasks === 9) {
        event.stopImmediatePropagation();
        throw new Error("out of memory");
      }
    });
  },
  vanishes() {
    let tasks = 0;
    self.addEventListener("message", (event) => {
      if (event.data[0]?.RunTask && ++tasks === 9) {
        event.stopImmediatePropagation();
        self.close();
      }
    });
  },
};
for (const [how, script] of Object.entries(deaths)) {
  inPage(
    `a worker that ${how} is replaced, and the report is the same`,
    { inWorkers: `function ${script}` },
    async (page) => {
      assert.deepEqual((await runJob(page, job, [TP73])).report, nativeReport());
      await page.getByText("A worker stopped and was replaced").waitFor();
    },
  );
}

function dieOnSeedTwo() {
  self.addEventListener("message", (event) => {
    if (event.data[0]?.Run?.job.includes('"seed":2')) {
      event.stopImmediatePropagation();
      self.close();
    }
  });
}

inPage(
  "the death of the leading worker gives a message, and the next job runs",
  { inWorkers: dieOnSeedTwo },
  async (page) => {
    await assert.rejects(runJob(page, { ...job, seed: 2 }, [TP73]), /a worker stopped/);
    assert.match(await page.getByRole("alert").textContent(), /Run again/);
    assert.ok((await runJob(page, job, [TP73])).report.discovery.motifs[0].significant);
  },
);

// A file that is all holes but for the given parts, so it takes no time and no disk.
function sparse(name, size, parts) {
  const file = openSync(join(scratch, name), "w");
  ftruncateSync(file, size);
  for (const [at, bytes] of parts) writeSync(file, bytes, 0, bytes.length, at);
  closeSync(file);
  return join(scratch, name);
}

inPage("genomes are read past 4 GB", async (page) => {
  const [far, site] = [5_000_000_000, "GATTACAGGCAT"];
  const lines = (count) => `${"C".repeat(60)}\n`.repeat(count);
  const last = Buffer.from(`\n>far\n${lines(1)}${site.padEnd(60, "C")}\n${lines(1)}`);
  const fasta = sparse("big.fa", far + last.length, [
    [0, Buffer.from(`>near\n${lines(20_000)}`)],
    [far, last],
  ]);
  const index = written("big.fa.fai", `near\t1200000\t6\t60\t61\nfar\t180\t${far + 6}\t60\t61\n`);

  // Version 1 of 2bit has 64-bit offsets. T, C, A and G are 0 to 3, so the holes read as T.
  const words = (...values) => Buffer.from(new Uint32Array(values).buffer);
  const head = Buffer.concat([
    words(0x1a412743, 1, 1, 0),
    Buffer.from("\x03far"),
    Buffer.from(new BigUint64Array([BigInt(far)]).buffer),
  ]);
  const packed = Buffer.from(
    site
      .match(/..../g)
      .map((four) => [...four].reduce((byte, letter) => byte * 4 + "TCAG".indexOf(letter), 0)),
  );
  const twoBit = sparse("big.2bit", far + 61, [
    [0, head],
    [far, words(180, 0, 0, 0)],
    [far + 16 + 15, packed],
  ]);

  const peaks = written("far.bed", "far\t10\t170\n");
  for (const [genome, ...files] of [
    ["big.fa", fasta, index],
    ["big.2bit", twoBit],
  ]) {
    await runJob(
      page,
      { analysis: "scan", input: "far.bed", genome, library: site, pvalue: 1e-7 },
      [peaks, ...files],
    );
    assert.equal(await resultFile(page, "sites.bed"), `far\t60\t72\t${site}\t72\t+\n`);
  }
});
