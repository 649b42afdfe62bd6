import assert from "node:assert/strict";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { DATA, runJob } from "../../scripts/lib/browser.js";
import {
  CTCF,
  button,
  cardsOf,
  exported,
  finish,
  give,
  needsData,
  openForm,
  openSection,
  saved,
  scratch,
  suite,
  written,
} from "./support.js";

const inPage = await suite();
const card = (page, name) => page.locator(".file", { hasText: name });
const roleOf = (page, column) => page.getByRole("combobox", { name: `Role of ${column} in` });
const HUMAN = ["hg19_chr20.2bit", "genes.gtf.gz"].map((name) => `${DATA}/human/${name}`);

async function useFungi(page) {
  await page.getByText("Options").click();
  const library = page.getByRole("combobox", { name: "Known motifs", exact: true });
  await library.selectOption("jaspar-fungi");
}

inPage(
  "a card shows the roles of the columns, and they can be changed",
  needsData,
  async (page) => {
    await give(page, `${DATA}/untidy/chipseeker.csv`, `${DATA}/yeast/sacCer3.2bit`);
    assert.equal(await roleOf(page, "V10").inputValue(), "summit");
    assert.equal(await roleOf(page, "geneStart").inputValue(), "");
    await roleOf(page, "V10").selectOption("");
    await card(page, "without summits").waitFor();
    await page.locator(".columns select:focus").waitFor();
    await useFungi(page);
    await finish(page);
    assert.match(await page.locator(".results").textContent(), /midpoints.*chrom = seqnames/);
    await openForm(page);
    await button(page, "Undo my choices").click();
    await card(page, "with summits").waitFor();
    await finish(page);
    await cardsOf(page);
    assert.match(await page.locator(".results").textContent(), /CBF1.*summit = V10/s);
  },
);

inPage("a workbook is read in the page", needsData, async (page) => {
  await give(page, `${DATA}/untidy/peaks.xlsx`);
  assert.match(await card(page, "peaks.xlsx").textContent(), /40 peaks.*chrVII719505719705/s);
});

inPage("a doubt about a table is settled with a button, and its text stays text", async (page) => {
  const rows = Array.from({ length: 12 }, (_, at) => `<b>g${at}</b>;${at + 1},123;${at + 1},456\n`);
  await give(page, written("a, b.csv", `gene;<i>wt</i>;ko\n${rows.join("")}`));
  assert.match(await page.getByRole("alert").textContent(), /"1,123" may be 1123 or 1.123/);
  await button(page, "It is 1.123").click();
  await card(page, "12 rows with 2 columns").waitFor();
  await button(page, "ko").click();
  await card(page, "12 values of ko").waitFor();
  assert.equal(await page.locator(".columns b, .columns i").count(), 0);
});

inPage("a dropped folder of motif files is one library", async (page) => {
  const folder = join(scratch, "my motifs");
  mkdirSync(join(folder, "inner"), { recursive: true });
  writeFileSync(join(folder, "first.pfm"), "9 0 0 1 0\n0 9 0 1 0\n0 0 9 1 0\n0 0 0 6 9\n");
  writeFileSync(
    join(folder, "inner/é.jaspar"),
    ">M2 two\n1 0 0 1 9\n0 9 0 1 0\n8 0 9 1 0\n0 0 0 6 0\n",
  );
  const session = await page.context().newCDPSession(page);
  const { x, y } = await page.locator(".drop").boundingBox();
  const data = { items: [], files: [folder, CTCF], dragOperationsMask: 1 };
  for (const type of ["dragEnter", "dragOver", "drop"])
    await session.send("Input.dispatchDragEvent", { type, x: x + 9, y: y + 9, data });
  await card(page, "my motifs").getByText("2 motifs").waitFor();
  await card(page, "CTCF.fa.gz").getByText("sequences of").waitFor();
  await finish(page);
  assert.match(await page.locator(".results").textContent(), /Known motifsmy motifs: 2 motifs/);
});

inPage("a motif leads to its peaks and their genes", needsData, async (page) => {
  await give(page, `${DATA}/human/REST_GM12878.bed.gz`, ...HUMAN);
  await finish(page);
  await cardsOf(page);
  const holders = page.locator(".opened details", { hasText: /^\d+ peaks with/ }).first();
  await holders.locator("summary").click();
  await holders.getByRole("button", { name: "nearest_gene" }).waitFor();
  const list = await saved(page, holders.getByRole("button", { name: /^genes_with_1-/ }));
  const first = await holders.locator("tbody td").nth(5).textContent();
  assert.equal(String(list.content).split("\n")[0], first);
});

inPage("the sites of insignificant candidates are shown only on request", async (page) => {
  const job = { analysis: "discover", input: "CTCF.fa.gz", method: "xprime", motifs: 3, top: 200 };
  await runJob(page, job, [CTCF]);
  await openSection(page, "Sites");
  const total = page.locator(".site-table .pager [aria-live]");
  await total.getByText(" of ").waitFor();
  const count = async () => Number((await total.textContent()).split(" of ")[1].replace(",", ""));
  const before = await count();
  const significant = String((await exported(page, "motifs.tsv")).content)
    .split("\n")
    .filter((row) => row.split("\t")[4] === "yes")
    .map((row) => row.split("\t")[0]);
  const sites = String((await exported(page, "sites.tsv")).content)
    .trim()
    .split("\n")
    .slice(1);
  assert.equal(before, sites.filter((row) => significant.includes(row.split("\t")[0])).length);
  await page.getByLabel("Also show the sites").check();
  await total.getByText(`of ${sites.length.toLocaleString("en")}`).waitFor();
});

inPage("a gene list with a genome and an annotation runs on promoters", needsData, async (page) => {
  const genes = "PCNA SNAP25 PRNP E2F1 BCL2L1 SRC TOP1 MYBL2 HNF4A ADA MMP9 CD40 CEBPB AURKA GNAS";
  await give(page, written("up.txt", genes.replaceAll(" ", "\n")));
  await page.getByText("Add the sequences that these names").waitFor();
  await give(page, ...HUMAN);
  await card(page, "1,317 genes").waitFor();
  await finish(page);
  const text = await page.locator(".results").textContent();
  assert.match(
    text,
    /15 promoters, from 500 bp before.*promoters of genes that are not on the list/s,
  );
});
