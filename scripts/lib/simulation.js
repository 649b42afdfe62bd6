// XPRIME's simulation (Zhou 2012, section 3.5), for the checks and the benchmark beside MEME.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./browser.js";
import { memeSuite } from "./peers.js";

/** @type {{sequences: number, length: number, mixes: number[][], counts: number[][][]}} */
const DESIGN = JSON.parse(
  readFileSync(join(ROOT, "tests/fixtures/xprime-simulation.json"), "utf8"),
);
export const MIXES = DESIGN.mixes;
/** Each column is a bag to draw a letter from. */
const MOTIFS = DESIGN.counts.map((columns) =>
  columns.map((counts) => counts.map((count, at) => "ACGT"[at].repeat(count)).join("")),
);

/**
 * Seeded random numbers from 0 to 1 (a 32-bit xorshift).
 * @param {number} state
 */
export function seeded(state) {
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
}

/**
 * @param {number[]} mix
 * @param {number} seed
 * @returns {{fasta: string, sites: Record<string, string>[]}}
 */
export function simulate(mix, seed) {
  const random = seeded(seed * 7919);
  const below = (/** @type {number} */ count) => Math.floor(count * random());
  const sequences = Array.from({ length: DESIGN.sequences }, () =>
    Array.from({ length: DESIGN.length }, () => "ACGT"[below(4)]),
  );
  /** @type {number[][]} */
  const places = [];
  MOTIFS.forEach((columns, motif) => {
    for (const wanted = places.length + mix[motif]; places.length < wanted;) {
      const [sequence, start] = [below(DESIGN.sequences), below(DESIGN.length - 7)];
      if (places.some(([other, at]) => other === sequence && Math.abs(at - start) < 8)) continue;
      const site = columns.map((bag) => bag[below(bag.length)]);
      const mirrored = site.map((letter) => "TGCA"["ACGT".indexOf(letter)]).reverse();
      sequences[sequence].splice(start, 8, ...(below(2) ? site : mirrored));
      places.push([sequence, start]);
    }
  });
  return {
    fasta: sequences.map((letters, at) => `>s${at}\n${letters.join("")}\n`).join(""),
    sites: places.map(([sequence, start]) => ({
      sequence_name: `s${sequence}`,
      start: `${start + 1}`,
    })),
  };
}

/**
 * MEME, told the motifs' number and width, and started from their true consensus. That spares it
 * its search for starts, which takes minutes.
 * @param {string} path
 * @returns {Record<string, string>[]}
 */
export function memeSites(path) {
  const options = "-dna -revcomp -mod anr -nmotifs 3 -w 8 -nostatus -text".split(" ");
  const starts = ["CCGGAAGT", "CAGATGGT", "GCAATTAA"].flatMap((word) => ["-cons", word]);
  const found = memeSuite("meme", path, ...options, ...starts).matchAll(
    /^(s\d+) +\( *(\d+)\) [ACGT]{8} /gm,
  );
  return [...found].map(([, sequence_name, start]) => ({ sequence_name, start }));
}

/**
 * A site is right if it covers most of a planted one.
 * @param {Record<string, string>[]} found
 * @param {Record<string, string>[]} planted
 */
export function siteF1(found, planted) {
  const right = planted.filter((site) =>
    found.some(
      (reported) =>
        reported.sequence_name === site.sequence_name &&
        Math.abs(Number(reported.start) - Number(site.start)) < 4,
    ),
  );
  return (2 * right.length) / (found.length + planted.length);
}
