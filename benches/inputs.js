// Inputs of any size, made from real data or from a known structure.
import { closeSync, openSync, readFileSync, writeFileSync, writeSync } from "node:fs";
import { join } from "node:path";
import { JASPAR, chipSequences, writeFasta } from "../scripts/lib/peers.js";
import { seeded } from "../scripts/lib/simulation.js";
import { scratch } from "./harness.js";

/**
 * The FOXA1 peaks, over and over. Copies would be hidden as repeats, so each keeps only its central
 * 30 letters, with a tenth drawn anew, and has pieces of 6 from all over the peak on either side.
 * @param {number} count
 * @param {number} width
 */
export function peaks(count, width) {
  const [real, random] = [chipSequences("FOXA1_HepG2_2001bp"), seeded(1)];
  const mutated = (/** @type {string} */ letter) =>
    random() < 0.1 ? "ACGT"[Math.floor(4 * random())] : letter;
  const flank = (/** @type {string} */ letters, /** @type {number} */ length) => {
    let pieces = "";
    while (pieces.length < length) {
      const start = Math.floor(1994 * random());
      pieces += letters.slice(start, start + 6);
    }
    return pieces.slice(0, length);
  };
  const peak = (/** @type {unknown} */ _, /** @type {number} */ at) => {
    const [letters, side] = [real[at % real.length], (width - 30) / 2];
    const centre = Array.from(letters.slice(985, 1015), mutated).join("");
    return flank(letters, side) + centre + flank(letters, side);
  };
  return writeFasta(join(scratch, "peaks.fa"), Array.from({ length: count }, peak));
}

/**
 * Sequences of random letters.
 * @param {string} name
 * @param {number} count
 * @param {number} width
 */
export function noise(name, count, width) {
  const [random, bases, letters] = [seeded(2), Buffer.from("ACGT"), Buffer.alloc(width)];
  const sequence = () => letters.map(() => bases[Math.floor(4 * random())]).toString();
  return writeFasta(join(scratch, name), Array.from({ length: count }, sequence));
}

/**
 * The JASPAR vertebrates, so many times over.
 * @param {number} copies
 */
export function motifs(copies) {
  const [head, ...all] = readFileSync(JASPAR, "utf8").split("\nMOTIF ");
  const renamed = Array.from({ length: copies }, (_, copy) =>
    all.map((motif) => `${copy}_${motif}`),
  );
  const path = join(scratch, "motifs.meme");
  writeFileSync(path, [head, ...renamed.flat()].join("\nMOTIF "));
  return path;
}

/**
 * Noisy counts for about so many pairs: all of those of a random walk with enough loci.
 * @param {number} pairs
 */
export function contacts(pairs) {
  const [random, path] = [seeded(3), join(scratch, "contacts.txt")];
  const [file, points] = [openSync(path, "w"), [[0, 0, 0]]];
  while (points.length ** 2 < 2 * pairs) {
    const at = points.length;
    const point = points[at - 1].map((x) => x + random() - 0.5);
    const line = (/** @type {number[]} */ other, /** @type {number} */ index) => {
      const distance = Math.hypot(...point.map((x, axis) => x - other[axis]));
      return `${index * 1e4}\t${at * 1e4}\t${Math.ceil((500 * (0.8 + 0.4 * random())) / distance)}\n`;
    };
    writeSync(file, points.map(line).join(""));
    points.push(point);
  }
  closeSync(file);
  return path;
}

/**
 * A table of peaks in two clusters.
 * @param {number} count
 */
export function labelled(count) {
  const sequences = readFileSync(peaks(count, 200), "utf8")
    .split("\n")
    .filter((_, at) => at % 2);
  const row = (/** @type {string} */ letters, /** @type {number} */ at) =>
    `s${at}\t${/TGTTTAC/.test(letters) || at % 3 === 0 ? "liver" : "other"}\t${letters}\n`;
  const path = join(scratch, "clusters.tsv");
  writeFileSync(path, `id\tcluster\tsequence\n${sequences.map(row).join("")}`);
  return path;
}

/**
 * Noisy counts at 10 kb, up to 2 Mb from the diagonal.
 * @param {number} bins
 */
export function band(bins) {
  const [random, path] = [seeded(5), join(scratch, "band.txt")];
  const file = openSync(path, "w");
  for (let at = 0; at < bins; at++) {
    const line = (/** @type {unknown} */ _, /** @type {number} */ apart) => {
      const mean = 600 / (apart + 1);
      return `${at * 1e4}\t${(at + apart) * 1e4}\t${Math.round(mean + 3.4 * Math.sqrt(mean) * (random() - 0.5))}\n`;
    };
    writeSync(file, Array.from({ length: Math.min(200, bins - at) }, line).join(""));
  }
  closeSync(file);
  return path;
}
