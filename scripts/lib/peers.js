// The native tools that scripts/lib/peers.sh installs, and the data that they run on.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { DATA, ROOT } from "./browser.js";

const CACHE = process.env.MOTIFOLD_CACHE ?? "";
export const JASPAR = join(DATA, "motifs/JASPAR2026_CORE_vertebrates_nonredundant.meme");

/** @type {string[]} The command that each program is started through, if any. */
let launcher = [];

/**
 * @param {string} program
 * @param {string[]} words
 * @returns {string} What it prints.
 */
export function output(program, words) {
  const env = {
    ...process.env,
    OMP_NUM_THREADS: "1",
    OPENBLAS_NUM_THREADS: "1",
    PYTHONDONTWRITEBYTECODE: "1",
  };
  const [command, ...rest] = [...launcher, program, ...words];
  return execFileSync(command, rest, {
    encoding: "utf8",
    maxBuffer: 1 << 30,
    env,
    stdio: ["ignore", "pipe", "pipe"],
  });
}

/**
 * Runs work that starts one program, and has GNU time report the most memory that it holds.
 * @param {() => string} work
 * @param {string} report A scratch file.
 */
export function withPeakBytes(work, report) {
  launcher = ["time", "--quiet", "--format=%M", `--output=${report}`];
  try {
    return { output: work(), peakBytes: 1024 * Number(readFileSync(report, "utf8")) };
  } finally {
    launcher = [];
  }
}

/** @type {(tool: string, ...words: string[]) => string} */
export const memeSuite = (tool, ...words) => output(join(CACHE, "meme/bin", tool), words);

/**
 * Stops the tool after so many seconds.
 * @type {(seconds: number, tool: string, ...words: string[]) => "finished" | "stopped"}
 */
export function memeSuiteWithin(seconds, tool, ...words) {
  const TIMED_OUT = 124;
  try {
    output("timeout", [String(seconds), join(CACHE, "meme/bin", tool), ...words]);
    return "finished";
  } catch (error) {
    if (/** @type {{status: number}} */ (error).status === TIMED_OUT) return "stopped";
    throw error;
  }
}

/** @type {(script: string, ...words: string[]) => string} */
export const python = (script, ...words) =>
  output(join(CACHE, "peers/bin/python"), [script, ...words]);

/** @type {typeof python} With the Hi-C peers, which only the benchmark installs. */
export const hicPython = (script, ...words) =>
  output(join(CACHE, "hic-peers/bin/python"), [script, ...words]);

/** @type {(...words: string[]) => string} */
export const score = (...words) => python(join(DATA, "../tools/score.py"), ...words);

/** @type {(...words: string[]) => string} */
export const motifold = (...words) => output(join(ROOT, "target/debug/motifold"), words);

/**
 * @param {string} text
 * @returns {Record<string, string>[]}
 */
export function table(text) {
  const [header, ...rows] = text
    .split("\n")
    .filter((line) => line && line[0] !== "#")
    .map((line) => line.split("\t"));
  return rows.map((cells) => Object.fromEntries(cells.map((cell, at) => [header[at], cell])));
}

/** The 16 ChIP-seq sets, each with STREME's published figures. */
export const chipSets = () => table(readFileSync(join(DATA, "chipseq/peers.tsv"), "utf8"));

/** @param {string} set */
export const chipFile = (set) => join(DATA, `chipseq/${set}.fa.gz`);

/**
 * @param {string} set
 * @returns {string[]}
 */
export function chipSequences(set) {
  const records = String(gunzipSync(readFileSync(chipFile(set)))).split(/^>.*\n/m);
  return records.slice(1).map((letters) => letters.replace(/\s/g, "").toUpperCase());
}

/**
 * @param {string} path
 * @param {string[]} sequences
 * @returns {string} The path.
 */
export function writeFasta(path, sequences) {
  writeFileSync(path, sequences.map((letters, at) => `>s${at}\n${letters}\n`).join(""));
  return path;
}

/**
 * @param {string} set
 * @param {string} motifs A MEME file.
 * @returns {number[]} The held-out AUC of the first motif, and of the best of five.
 */
export const auc = (set, motifs) =>
  (score("auc", chipFile(set), motifs).match(/\d\.\d+/g) ?? []).map(Number);

/** @param {number[]} values */
export const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
