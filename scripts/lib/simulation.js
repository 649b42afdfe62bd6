// XPRIME's simulation (Zhou 2012, section 3.5), for the checks and the benchmark beside MEME.
import { memeSuite } from "./peers.js";

/** How many sites of ETS, TAL and FTZ each of the seven sets has. */
export const MIXES = [
  [100, 200, 100],
  [100, 100, 100],
  [100, 50, 100],
  [100, 100, 50],
  [100, 100, 200],
  [200, 100, 100],
  [50, 100, 100],
];

/** Each column is a bag to draw a letter from. They are `thesis_motifs` of src/simulate.rs. */
const MOTIFS = [
  "ACCCCCCCCCCCCCC AAAAACCCCCCCCCT G G A AAAAAAAACCTTTTT AAAACGGGGGGGGGG ACCCCCCTTTTTTTT".split(
    " ",
  ),
  ...["C A G A T G GT T", "G C A A T T A A"].map((word) =>
    word.split(" ").map((letters) => `${letters.repeat(46 / letters.length)}ACGT`),
  ),
];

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
  const sequences = Array.from({ length: 100 }, () =>
    Array.from({ length: 550 }, () => "ACGT"[below(4)]),
  );
  /** @type {number[][]} */
  const places = [];
  MOTIFS.forEach((columns, motif) => {
    for (const wanted = places.length + mix[motif]; places.length < wanted;) {
      const [sequence, start] = [below(100), below(543)];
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
      (own) =>
        own.sequence_name === site.sequence_name &&
        Math.abs(Number(own.start) - Number(site.start)) < 4,
    ),
  );
  return (2 * right.length) / (found.length + planted.length);
}
