import assert from "node:assert/strict";
import { DATA } from "../../scripts/lib/browser.js";
import {
  CTCF,
  answer,
  button,
  cardsOf,
  exported,
  factors,
  finish,
  give,
  needsData,
  openSection,
  saved,
  suite,
  written,
} from "./support.js";

const inPage = await suite();

for (const [name, kin] of [
  ["CTCF", "CTCF"],
  ["TP73", "p53"],
]) {
  inPage(`the ${name} example finds and names its motif in one click`, async (page) => {
    await finish(page, page.locator(".example", { hasText: name }));
    assert.match(await answer(page), new RegExp(`^The main motif is ${kin}-like: it is in \\d+%`));
    const card = (await cardsOf(page)).first();
    assert.equal(await card.locator("h3").textContent(), `${kin}-like`);
    assert.match(await card.textContent(), /E-value\d\.\de-\d\d+Sequences\d+%/);
    assert.equal(await card.locator(".evidence svg").count(), 3);
    const family = (await openSection(page, "Known motifs at the summit"))
      .locator("article")
      .first();
    assert.match(await family.textContent(), new RegExp(`${name}.*Frequency.*Velocity`, "s"));
  });
}

inPage("a real peak file gives its factor and co-factor", needsData, async (page) => {
  await give(page, `${DATA}/chipseq/SP1_GM12878_101bp.fa.gz`);
  assert.match(await page.locator(".file").textContent(), /5,000 sequences of 101 bp/);
  await finish(page);
  const firstTwo = (await factors(page)).slice(0, 2).sort().join(" ");
  assert.match(firstTwo, /^NFY-like SP\/KLF-like$/);
});

inPage("whole peaks on a real genome give CTCF, and Alu as a repeat", needsData, async (page) => {
  await give(page, `${DATA}/human/CTCF.bed.gz`, `${DATA}/human/hg19_chr20.2bit`);
  await finish(page);
  assert.equal((await factors(page))[0], "CTCF-like");
  for (const title of ["Discovered motifs", "Known motifs at the summit", "Repeats"])
    await openSection(page, title);
  const text = await page.locator(".results").textContent();
  assert.match(text, /Each letter counts once.*Explains.*Repeats.*Alu in \d+%.*from the genome/s);
});

inPage("peaks ask for their genome, and then give their motif", needsData, async (page) => {
  await give(page, `${DATA}/yeast/peaks/Reb1.bed`);
  await page.getByText("Which genome were these peaks called on?").waitFor();
  assert.ok(await button(page, "Run").isDisabled());
  await give(page, ...["", ".fai", ".gzi"].map((suffix) => `${DATA}/yeast/sacCer3.fa.gz${suffix}`));
  await page.getByText("Options").click();
  await page
    .getByRole("combobox", { name: "Known motifs", exact: true })
    .selectOption("jaspar-fungi");
  await finish(page);
  assert.match(await page.locator(".results").textContent(), /indexed FASTA/);
  assert.match(await answer(page), /REB1/);
});

inPage("results save as MEME, TSV, HTML, SVG and PNG", async (page) => {
  await give(page, CTCF);
  await finish(page);
  const text = async (name) => String((await exported(page, name)).content);
  assert.match(await text("motifs.meme"), /^MEME version 5.*MOTIF 1-\w+ CTCF-like/s);
  assert.match(await text("enrichment.tsv"), /^motif_id\tmotif_name\tqvalue.*\nMA\S+\tCTCF\t/);
  assert.match(await text("report.html"), /CTCF\.fa\.gz.*<svg.*Seed/s);
  const zip = await exported(page, "All results and figures, as one zip");
  assert.match(zip.content.toString("latin1"), /^PK.*sites\.gff3.*Logos__aligned\.svg/s);

  const card = (await cardsOf(page)).first();
  const consensus = await card.locator(".subtitle").textContent();
  await button(card, "Flip").click();
  const pairs = "ATCGRYKMBVDHSSWWNN";
  const flipped = [...consensus].reverse().map((letter) => pairs[pairs.indexOf(letter) ^ 1]);
  await card.locator(".subtitle", { hasText: flipped.join("") }).waitFor();
  await card.getByText("Export").click();
  const save = (title, kind) =>
    saved(page, button(card.locator(".entry", { hasText: title }), kind));
  const [alone, aligned] = [await save("Logo alone", "SVG"), await save("Logos, aligned", "SVG")];
  assert.equal(alone.name, "1_CTCF-like_Logo_alone.svg");
  const label = (text) =>
    new DOMParser().parseFromString(text, "image/svg+xml").documentElement.ariaLabel;
  assert.equal(
    await page.evaluate(label, String(alone.content)),
    `Sequence logo:  ${flipped.join("")}`,
  );
  assert.match(await page.evaluate(label, String(aligned.content)), /Discovered .*; CTCF/);
  assert.ok((await save("Logo alone", "PNG")).content.readUInt32BE(16) >= 2126);
});

inPage("pasted protein and too few sequences get a message", async (page) => {
  await page.getByText("Paste text").click();
  const paste = async (text) => {
    await page.locator(".drop textarea").fill(text);
    await button(page, "Use this text").click();
  };
  await paste(">a\nACGT\n>p53\nMEEPQSDPSVEPPLSQ");
  assert.match(await page.getByRole("alert").textContent(), /line 4: .*protein/);
  await button(page, "Remove").click();
  await paste(">a\nACGTAGCTAGCATCGATCAGCTAGCTAGCATCGACTAGC");
  await page.getByText("What binds in my peaks?").click();
  await button(page, "Run").click();
  assert.match(await page.getByRole("alert").textContent(), /too few sequences/);
});

inPage(
  "a motif goes on to a scan, whose table sorts and whose map zooms to the letters",
  async (page) => {
    await finish(page, page.locator(".example", { hasText: "CTCF" }));
    await finish(page, button((await cardsOf(page)).first(), "Scan"));
    assert.equal(await page.locator(".question").textContent(), "Where are the sites?");
    const table = page.locator(".site-table");
    await button(table, "score").click();
    await button(table, "score").click();
    await page.waitForFunction(() => {
      const scores = [...document.querySelectorAll(".site-table td:nth-child(7)")].map((cell) =>
        Number(cell.textContent),
      );
      return (
        scores.length === 20 &&
        scores[0] > 20 &&
        scores.every((score, at) => score <= (scores[at - 1] ?? score))
      );
    });
    const [, , chromosome, , , strand, , , , letters] = await table
      .locator("tbody tr")
      .first()
      .locator("td")
      .allTextContents();
    await table.locator("tbody tr").first().click();
    const flipped = [...letters].reverse().map((letter) => "TGCA"["ACGT".indexOf(letter)]);
    const map = page.locator(".site-map", { hasText: strand === "+" ? letters : flipped.join("") });
    await map.getByText(`${chromosome}:`).waitFor();
    await table.getByLabel("Filter").fill("no such motif");
    await table.getByText("none", { exact: true }).waitFor();
  },
);

inPage(
  "the library searches and the editor draws, flips, trims and compares",
  { route: "#/motifs" },
  async (page) => {
    const search = page.getByLabel("Name, family or consensus");
    for (const [text, name] of [
      ["gata1", /^GATA1$/],
      ["p53-related", /^TP\d\d$/],
      ["CCACGTGG", /MYC|MAX|Mlx|MNT/i],
    ]) {
      await search.fill(text);
      await page.locator(".tiles h3", { hasText: name }).first().waitFor();
    }
    const logo = (consensus) =>
      page.locator(`.editor svg[aria-label$="bits ${consensus}"]`).waitFor();
    await page.locator(".editor textarea").fill("NNAGATAAGN");
    await logo("NNAGATAAGN");
    await button(page, "Reverse complement").click();
    await logo("NCTTATCTNN");
    await button(page, "Trim weak flanks").click();
    await logo("CTTATCT");
    await finish(page, button(page.locator(".editor"), "Compare"));
    assert.match(
      await page.locator("article.card").first().textContent(),
      /Best match(GATA|TRPS)/i,
    );
  },
);

inPage("the user settles an ambiguous matrix on its card", async (page) => {
  await give(page, written("square.txt", "0 9 0 0\n0 0 9 0\n9 0 0 0\n0 0 0 9\n"));
  assert.match(await page.getByRole("alert").textContent(), /ambiguous/);
  await button(page, "Rows are letters").click();
  await page.getByText("1 motif, as counts").waitFor();
  await finish(page);
  assert.equal(await page.locator("article.card .subtitle").first().textContent(), "GACT");
});

inPage("markup in names stays text", async (page) => {
  const markup = "<img src=x onerror=alert(1)>";
  const library = `>=1+1\t${markup}\nA [9 0 0 9 0 0 9 0]\nC [0 9 0 0 9 0 0 0]\nG [0 0 9 0 0 0 0 9]\nT [0 0 0 0 0 9 0 0]\n`;
  await give(
    page,
    written(
      `${markup}.fa`,
      `>${markup.replaceAll(" ", "/")}\nTTACGACTAGTT\n`.replace("/", "\u2044"),
    ),
    written("m.txt", library),
  );
  await finish(page);
  await page.locator(".site-table td", { hasText: markup }).waitFor();
  await page.locator(".site-map text", { hasText: "<img src" }).first().waitFor();
  assert.equal(await page.locator("main img").count(), 0);
});
