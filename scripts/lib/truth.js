// Whether whole reports are true: on inputs with nothing to find, and on peaks with known partners.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { DATA } from "./browser.js";
import { python, table } from "./peers.js";

const GENOME = join(DATA, "human/hg19_chr20.2bit");

/**
 * Runs an analysis. `files` has a path for `input` and for each other setting that names a file.
 * @callback Run
 * @param {string} analysis
 * @param {Record<string, string>} files
 * @param {Record<string, string>} [settings]
 * @returns {Promise<(name: string) => Promise<string>>} What reads the files of its result.
 */

/** @typedef {Record<string, string>} Row */

/** @type {Record<string, (row: Row) => boolean>} */
const IS_FINDING = {
  "motifs.tsv": (row) => row.significant === "yes",
  "enrichment.tsv": (row) => Number(row.qvalue) < 0.05,
  "pairs.tsv": (row) => row.significant === "yes",
};

/** @type {{input: string, control?: string, notice?: RegExp}[]} */
const NULLS = [
  { input: "genomic.fa" },
  { input: "genomic.bed" },
  { input: "overlapping.bed", notice: /merged \d+ sequences/ },
  { input: "overlapping.fa", notice: /merged \d+ sequences/ },
  { input: "gc_rich.fa", control: "gc_poor.fa", notice: /% GC against/ },
];

/** @type {(text: string, ...words: string[]) => boolean} */
const hasAny = (text, ...words) => words.some((word) => text.includes(word));

/**
 * @param {Run} run
 * @param {number} seeds
 * @param {string} scratch
 * @returns For each null, the runs with a finding in each table and those that lack their notice. For
 *   each planted case, the runs that have it first. For the dyads, how many of 100 match in each run.
 */
export async function traps(run, seeds, scratch) {
  const nulls = NULLS.map(({ input }) => ({ input, findings: [0, 0, 0], silent: 0 }));
  const planted = { motif: 0, pair: 0 };
  /** @type {number[]} */
  const dyads = [];
  const folder = join(scratch, "traps");
  mkdirSync(folder, { recursive: true });
  for (let seed = 1; seed <= seeds; seed++) {
    python(join(DATA, "../tools/traps.py"), folder, String(seed));
    for (const [at, { input, control, notice }] of NULLS.entries()) {
      const read = await run("analyze", {
        input: join(folder, input),
        ...(control && { control: join(folder, control) }),
        ...(input.endsWith(".bed") && { genome: GENOME }),
      });
      for (const [which, [name, isFinding]] of Object.entries(IS_FINDING).entries())
        nulls[at].findings[which] += Number(table(await read(name)).some(isFinding));
      const { warnings } = JSON.parse(await read("report.json"));
      nulls[at].silent += Number(notice !== undefined && !notice.test(warnings.join(" ")));
    }
    /** @type {(analysis: string, input: string, name: string) => Promise<Row[]>} */
    const rows = async (analysis, input, name) =>
      table(await (await run(analysis, { input: join(folder, input) }))(name));

    const motifs = await rows("analyze", "genomic_planted.fa", "motifs.tsv");
    const [first, ...others] = motifs.filter(IS_FINDING["motifs.tsv"]);
    planted.motif += Number(
      hasAny(first?.consensus ?? "", "CAAAGTCC", "GGACTTTG") && others.length === 0,
    );
    const [pair] = await rows("pairs", "flexible.fa", "pairs.tsv");
    planted.pair += Number(
      pair?.significant === "yes" && hasAny(pair.pattern, "TGACTC-GATAAG", "CTTATC-GAGTCA"),
    );
    const matches = await rows("compare", "dyads.txt", "matches.tsv");
    const named = matches.filter((row) => Number(row["E-value"]) < 0.05);
    dyads.push(new Set(named.map((row) => row.Query_ID)).size);
  }
  return { nulls, planted, dyads };
}

/**
 * A misleading input. Its report is right if `isRight` holds.
 * @typedef {{analysis: string, files: Record<string, string>, settings?: Record<string, string>,
 *   isRight: (report: any) => boolean}} Trap
 */

/** @type {(report: any) => any[]} */
const modulesOf = (report) =>
  report.modules.front.filter(
    (/** @type {any} */ module) => module.log10_evalue < Math.log10(0.05),
  );

/** @type {(report: any, ...words: string[]) => boolean} */
const hasModule = (report, ...words) =>
  modulesOf(report).some(
    ({ model, log10_evalue }) =>
      log10_evalue < -5 && model.name.split(" & ").sort().join() === words.join(),
  );

/** @type {Trap[]} */
export const OTHER_METHODS = [
  {
    analysis: "discover",
    files: { input: "long.fa", control: "short.fa" },
    settings: { method: "words" },
    isRight: ({ discovery }) =>
      discovery.motifs.every((/** @type {any} */ found) => !found.significant),
  },
  {
    analysis: "modules",
    files: { input: "draw_a.fa", control: "draw_b.fa" },
    isRight: (report) => modulesOf(report).length === 0,
  },
  {
    analysis: "modules",
    files: { input: "one_motif.fa" },
    settings: { library: "TGACTCAT,GATAA,CACGT,CCAAT" },
    isRight: (report) => report.modules.front.length > 0 && modulesOf(report).length === 0,
  },
  {
    analysis: "modules",
    files: { input: "tight.fa" },
    settings: { library: "TGACTC,GATAAG", "max-distance": "15" },
    isRight: (report) => hasModule(report, "GATAAG", "TGACTC"),
  },
  {
    analysis: "modules",
    files: { input: "homotypic.fa" },
    settings: { library: "AGATAAGA" },
    isRight: (report) => hasModule(report, "AGATAAGA", "AGATAAGA"),
  },
  {
    analysis: "score",
    files: { input: "by_gc.fa", values: "by_gc.tsv" },
    isRight: ({ scores, warnings }) =>
      scores.models[0].log10_qvalue >= Math.log10(0.05) &&
      scores.explanation.modules.every((/** @type {any} */ module) => !module.significant) &&
      /depend on GC/.test(warnings.join(" ")),
  },
  {
    analysis: "fold",
    files: { input: "one_structure.txt" },
    settings: { balance: "none" },
    isRight: ({ fold }) => fold.verdict === "one-structure",
  },
  {
    analysis: "fold",
    files: { input: "random_coils.txt" },
    isRight: ({ fold }) => fold.verdict === "decay-only",
  },
];

/** @type {(report: any) => any[]} */
export const motifsOf = (report) =>
  report.discovery.motifs.filter((/** @type {any} */ found) => found.significant);

/** @type {(report: any, site: RegExp) => boolean} */
const hasOnly = (report, site) =>
  report.factors?.length === 1 &&
  motifsOf(report).length === 1 &&
  site.test(motifsOf(report)[0].consensus);

/** @type {(report: any) => boolean} */
const hasNothing = (report) => report.factors === undefined;

/** @type {Trap[]} Reads, small sets, and sets that share windows. */
export const BEYOND_PEAKS = [
  {
    analysis: "analyze",
    files: { input: "adapters.fa" },
    isRight: (report) => hasOnly(report, /CACGTG/) && /are fixed/.test(report.warnings.join(" ")),
  },
  {
    analysis: "analyze",
    files: { input: "short_reads.fa" },
    isRight: (report) => hasOnly(report, /CACGTG/),
  },
  {
    analysis: "analyze",
    files: { input: "few_planted.fa" },
    isRight: (report) => hasOnly(report, /[GKRS]ATCTA|TAGAT[CMYS]/),
  },
  { analysis: "analyze", files: { input: "few_null.fa" }, isRight: hasNothing },
  { analysis: "analyze", files: { input: "cell_a.fa", control: "cell_b.fa" }, isRight: hasNothing },
  {
    analysis: "differential",
    files: { input: "cell_b.fa", control: "cell_a.fa" },
    settings: { discover: "cell_b" },
    isRight: hasNothing,
  },
  {
    analysis: "enrich",
    files: { input: "two_factors.fa" },
    isRight: ({ factors }) =>
      /^CTCF,[^,]*ZIC$/.test(factors.map((/** @type {any} */ factor) => factor.name).join()),
  },
];

/**
 * @param {Trap[]} cases
 * @param {Run} run
 * @param {number} seeds
 * @param {string} scratch
 * @returns For each input, how many runs were right.
 */
export async function rightRuns(cases, run, seeds, scratch) {
  const folder = join(scratch, "traps");
  mkdirSync(folder, { recursive: true });
  const right = Object.fromEntries(cases.map(({ files }) => [files.input, 0]));
  for (let seed = 1; seed <= seeds; seed++) {
    python(join(DATA, "../tools/traps.py"), folder, String(seed));
    for (const { analysis, files, settings, isRight } of cases) {
      const paths = Object.entries(files).map(([role, name]) => [role, join(folder, name)]);
      const read = await run(analysis, Object.fromEntries(paths), settings);
      right[files.input] += Number(isRight(JSON.parse(await read("report.json"))));
    }
  }
  return right;
}

/**
 * Gives each file of expected.tsv whole to `analyze`.
 * @param {Run} run
 * @param {string} scratch
 * @returns The families that were found, also by de novo motifs alone, and the artefacts.
 */
export async function recall(run, scratch) {
  const sums = { expected: 0, found: 0, deNovo: 0, artefacts: 0, motifs: 0 };
  const path = join(scratch, "recalled.meme");
  const sets = table(readFileSync(join(DATA, "chipseq/expected.tsv"), "utf8"));
  for (const { input, families } of sets) {
    const read = await run("analyze", {
      input: join(DATA, input),
      ...(input.startsWith("human/") && { genome: GENOME }),
    });
    const [head, ...motifs] = (await read("motifs.meme")).split(/^(?=MOTIF )/m);
    const judge = (/** @type {string[]} */ blocks) => {
      writeFileSync(path, head + blocks.join(""));
      const verdict = python(join(DATA, "../tools/recall.py"), path, ...families.split(" "));
      return (/^found (\d+) of (\d+):.*artefacts (\d+) of (\d+)/.exec(verdict) ?? []).map(Number);
    };
    const [, found, expected, artefacts, count] = judge(motifs);
    const rows = table(await read("motifs.tsv"));
    sums.deNovo += judge(motifs.filter((_, at) => !rows[at].started_from))[1];
    sums.found += found;
    sums.expected += expected;
    sums.artefacts += artefacts;
    sums.motifs += count;
  }
  return sums;
}
