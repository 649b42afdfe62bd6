// A scan of human chromosome 20 on the command line, and the cost of writing each format.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { DATA, ROOT } from "../../scripts/lib/browser.js";
import { inTurns, mb, note, s, scratch } from "../harness.js";

/** @param {string[]} options */
async function scan(options) {
  const [out, start] = [join(scratch, "sites"), performance.now()];
  const words = ["scan", `${DATA}/human/hg19_chr20.2bit`, "--out", out, ...options];
  const program = spawn(join(ROOT, "target/release/motifold"), words, { stdio: "ignore" });
  // The folder is made when the scan has ended.
  let scanned = start;
  const watch = setInterval(() => existsSync(out) || (scanned = performance.now()), 10);
  const [code] = await once(program, "close").finally(() => clearInterval(watch));
  if (code !== 0) throw new Error(`motifold ${words.join(" ")} failed`);
  const [scanning, seconds] = [scanned - start, performance.now() - scanned].map((ms) => ms / 1000);
  const bytes = Math.max(...readdirSync(out).map((name) => statSync(join(out, name)).size));
  rmSync(out, { recursive: true });
  return { scanning, seconds, bytes };
}

export default async () => {
  const formats = ["bed", "bed --gzip", "tsv", "gff3"];
  const measures = formats.map((format) => () => scan(["--formats", ...format.split(" ")]));
  for (const [at, { scanning, seconds, bytes }] of (await inTurns(measures, 3)).entries())
    note(`chr20 as ${formats[at]}`, `scan ${s(scanning)}; writing ${s(seconds)}, ${mb(bytes)}`);
};
