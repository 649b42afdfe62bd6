#!/usr/bin/env python3
"""Rebuilds the simulated examples in assets/examples, from the bundled data and fixed seeds."""

import gzip
import itertools
import math
import random
import re
from pathlib import Path

ASSETS = Path(__file__).resolve().parent.parent / "assets"
COMPLEMENT = str.maketrans("ACGT", "TGCA")
FLANK = 60


def read(path: str) -> str:
    return gzip.decompress((ASSETS / path).read_bytes()).decode()


def write(path: str, text: str) -> None:
    (ASSETS / path).write_bytes(gzip.compress(text.encode(), mtime=0))


def jaspar_bits(accession: str) -> list[dict[str, float]]:
    entries = read("libraries/jaspar-vertebrates.transfac.gz").split("//\n")
    entry = next(entry for entry in entries if accession in entry)
    rows = [line.split()[1:5] for line in entry.splitlines() if re.match(r"\d+\s", line)]
    counts = [[float(count) + 1 for count in row] for row in rows]
    return [
        {letter: math.log2(4 * count / sum(row)) for letter, count in zip("ACGT", row, strict=True)}
        for row in counts
    ]


def bound_share(letters: str, bits: list[dict[str, float]]) -> float:
    """That of the best site, which is half bound at 12 bits."""
    best = max(
        sum(column[letter] for column, letter in zip(bits, strand[start:], strict=False))
        for strand in (letters, letters[::-1].translate(COMPLEMENT))
        for start in range(len(strand) - len(bits) + 1)
    )
    return 1 / (1 + math.exp2((12 - best) / 2))


def variants() -> None:
    """A random SNV in the middle of each CTCF peak, whose effect is its change in binding plus noise."""
    draw, bits = random.Random(1), jaspar_bits("MA0139.2")
    rows = ["id\tleft\tref\talt\tright\teffect"]
    for record in read("examples/CTCF.fa.gz").split(">")[1:]:
        peak = "".join(record.splitlines()[1:]).upper()
        at = len(peak) // 2 + draw.randint(-15, 15)
        left, ref, right = peak[at - FLANK : at], peak[at], peak[at + 1 : at + 1 + FLANK]
        alt = draw.choice([letter for letter in "ACGT" if letter != ref])
        before, after = (bound_share(left + allele + right, bits) for allele in (ref, alt))
        effect = math.log2((after + 0.1) / (before + 0.1)) + draw.gauss(0, 0.3)
        rows.append(f"simulated_{len(rows)}\t{left}\t{ref}\t{alt}\t{right}\t{effect:.2f}")
    write("examples/simulated_variants.tsv.gz", "\n".join(rows) + "\n")


def rna() -> None:
    """AU-rich RNA, with Pumilio's UGUAHAUA in two fifths of the sequences and a run of U in a third."""
    draw, records = random.Random(1), []
    for number in range(1, 801):
        letters = draw.choices("ACGU", weights=(28, 20, 20, 32), k=100)
        if draw.random() < 0.33:
            at = draw.choice((draw.randint(0, 20), draw.randint(70, 90)))
            letters[at : at + 10] = "U" * 10
        if draw.random() < 0.4:
            at = draw.randint(36, 56)
            letters[at : at + 8] = f"UGUA{draw.choice('AACU')}AUA"
        records.append(f">made_up_{number}\n{''.join(letters)}\n")
    write("examples/simulated_rna.fa.gz", "".join(records))


def poisson(mean: float, draw: random.Random) -> int:
    count, left = 0, mean - draw.expovariate(1)
    while left > 0:
        count, left = count + 1, left - draw.expovariate(1)
    return count


def loops() -> None:
    """A chromosome of 2 Mb in domains, most of which a pair of facing CTCF sites closes into a loop."""
    draw, size, bins = random.Random(1), 10_000, 200
    site = "".join(max("ACGT", key=column.__getitem__) for column in jaspar_bits("MA0139.2"))
    # Random letters would not compress, so the chromosome is N but for a stretch in each bin.
    stretches = ["".join(draw.choices("ACGT", weights=(3, 2, 2, 3), k=400)) for _ in range(bins)]
    edges = [0]
    while edges[-1] < bins - 28:
        edges.append(edges[-1] + draw.randint(12, 26))
    domains = list(zip(edges, [*edges[1:], bins], strict=True))
    anchors = [(start, end - 1) for start, end in domains if draw.random() < 0.85]
    for pair in anchors:
        for at, letters in zip(pair, (site, site[::-1].translate(COMPLEMENT)), strict=True):
            stretches[at] = stretches[at][:200] + letters + stretches[at][200 + len(site) :]
    chromosome = "".join(stretch.center(size, "N") for stretch in stretches)
    lines = [chromosome[at : at + 100] for at in range(0, len(chromosome), 100)]
    write("examples/simulated_chromosome.fa.gz", ">simulated\n" + "\n".join(lines) + "\n")

    coverage, rows = [draw.uniform(0.7, 1.3) for _ in range(bins)], []
    for i in range(bins):
        for j in range(i, bins):
            within = 2.2 if any(start <= i and j < end for start, end in domains) else 1.0
            peak = 1 + sum(2.5 * math.exp(-((i - a) ** 2 + (j - b) ** 2)) for a, b in anchors)
            mean = 500 * coverage[i] * coverage[j] * within * peak / (j - i + 1) ** 1.1
            if count := poisson(mean, draw):
                ends = [f"simulated\t{at * size}\t{(at + 1) * size}" for at in (i, j)]
                rows.append(f"{ends[0]}\t{ends[1]}\t{count}\n")
    write("examples/simulated_loops.bg2.gz", "".join(rows))


def changes() -> None:
    """A locus of 8 Mb in two conditions. The second loses the loops between GATA sites and keeps those
    between CTCF sites, merges two domains, and moves one from compartment A to B."""
    draw, size, bins = random.Random(1), 25_000, 320
    edges = [0]
    while edges[-1] < bins - 20:
        edges.append(edges[-1] + draw.randint(8, 14))
    domains = list(zip(edges, [*edges[1:], bins], strict=True))
    domain_of = [number for number, (start, end) in enumerate(domains) for _ in range(start, end)]
    sides = [1 if number % 5 in (0, 1) or number % 7 == 3 else -1 for number in range(len(domains))]
    anchors = [(start + 1, end - 2) for start, end in domains]
    lost, switched, merged = anchors[1::5] + anchors[3::5], 15, 9

    weights = [(4, 5, 5, 4) if sides[number] > 0 else (3, 2, 2, 3) for number in domain_of]
    stretches = ["".join(draw.choices("ACGT", weights=own, k=300)) for own in weights]
    ctcf = "".join(max("ACGT", key=column.__getitem__) for column in jaspar_bits("MA0139.2"))
    for pair in anchors:
        site = "TTCTTATCTGTAGAGATAAGG" if pair in lost else ctcf
        for at, letters in zip(pair, (site, site[::-1].translate(COMPLEMENT)), strict=True):
            stretches[at] = stretches[at][:150] + letters + stretches[at][150 + len(site) :]
    locus = "".join(stretch.center(size, "N") for stretch in stretches)
    lines = [locus[at : at + 1000] for at in range(0, len(locus), 1000)]
    write("examples/simulated_locus.fa.gz", ">simulated\n" + "\n".join(lines) + "\n")

    for name, depth in (("before", 900), ("after", 600)):
        is_after = name == "after"
        held = [pair for pair in anchors if not (is_after and pair in lost)]
        side = [-sides[at] if is_after and at == switched else sides[at] for at in domain_of]
        domain = [at - (is_after and at == merged) for at in domain_of]
        coverage, rows = [draw.uniform(0.7, 1.3) for _ in range(bins)], []
        for i in range(bins):
            for j in range(i, bins):
                plaid = 0.3 * min(1, (j - i) / 40) * side[i] * side[j]
                fold = (1.6 if domain[i] == domain[j] else 1.0) * (1 + plaid)
                peak = 1 + sum(
                    2.5 * math.exp(-1.5 * ((i - a) ** 2 + (j - b) ** 2)) for a, b in held
                )
                mean = depth * coverage[i] * coverage[j] * fold * peak / (j - i + 1) ** 1.3
                if count := poisson(mean, draw):
                    ends = [f"simulated\t{at * size}\t{(at + 1) * size}" for at in (i, j)]
                    rows.append(f"{ends[0]}\t{ends[1]}\t{count}\n")
        write(f"examples/{name}.simulated.bg2.gz", "".join(rows))


def targets() -> None:
    """Genes and open peaks on 3 Mb. A third of the enhancers have GATA sites, and six of those loop past a gene."""
    draw, size, bins = random.Random(1), 10_000, 300
    starts = list(range(6, bins - 6, 9))
    loops = [(start - 13, start) for start in starts[3::5]]
    looped = [enhancer for enhancer, _ in loops]
    chromosome, peaks = ["N" * size] * bins, []
    for at in range(bins):
        if at not in starts + looped and draw.random() < 0.3:
            continue
        letters = draw.choices(
            "ACGT", weights=(2, 3, 3, 2) if at in starts else (1, 1, 1, 1), k=200
        )
        signal = draw.uniform(40, 80) if at in starts + looped else 2 + draw.expovariate(1 / 6)
        if at in looped or at not in starts and draw.random() < 0.33:
            place, signal = draw.randint(80, 110), 1.5 * signal
            letters[place : place + 8] = draw.choice(
                ("CTTATCTG", "CAGATAAG", "CTTATCAG", "GAGATAAG")
            )
        chromosome[at], middle = "".join(letters).center(size, "N"), at * size + size // 2
        peaks.append(
            f"simulated\t{middle - 100}\t{middle + 100}\t.\t0\t.\t{signal:.1f}\t-1\t-1\t100\n"
        )
    write("examples/simulated_enhancers.fa.gz", ">simulated\n" + "\n".join(chromosome) + "\n")
    write("examples/simulated_DNase.narrowPeak.gz", "".join(peaks))

    genes = []
    for number, at in enumerate(starts, 1):
        first, length, strand = at * size + size // 2, draw.randint(8000, 35_000), draw.choice("+-")
        start, end = (first + 1, first + length) if strand == "+" else (first - length, first)
        genes.append(
            f'simulated\t.\tgene\t{start}\t{end}\t.\t{strand}\t.\tgene_id "GENE{number}";\n'
        )
    write("examples/simulated_genes.gtf.gz", "".join(genes))

    def pixel(i: int, j: int) -> str:
        return "\t".join(f"simulated\t{at * size}\t{(at + 1) * size}" for at in (i, j))

    rows = []
    for i in range(bins):
        for j in range(i, min(i + 100, bins)):
            within = 1.8 if any(a <= i and j <= b for a, b in loops) else 1.0
            peak = 1 + sum(4 * math.exp(-((i - a) ** 2 + (j - b) ** 2)) for a, b in loops)
            if count := poisson(400 * within * peak / (j - i + 1) ** 1.1, draw):
                rows.append(f"{pixel(i, j)}\t{count}\n")
    write("examples/simulated_enhancers.bg2.gz", "".join(rows))
    write("examples/simulated_enhancers.bedpe.gz", "".join(f"{pixel(*pair)}\n" for pair in loops))


def yeast() -> dict[str, str]:
    """The chromosomes of the bundled 2bit file, which has no N."""
    data, at, genome = (ASSETS / "examples/sacCer3.2bit").read_bytes(), 16, {}
    words = ["".join(word) for word in itertools.product("TCAG", repeat=4)]

    def number(offset: int) -> int:
        return int.from_bytes(data[offset : offset + 4], "little")

    for _ in range(number(8)):
        name, start = data[at + 1 : at + 1 + data[at]].decode(), number(at + 1 + data[at])
        at, length = at + data[at] + 5, number(start)
        masks = start + 8 + 8 * number(start + 4)
        first = masks + 8 + 8 * number(masks)
        genome[name] = "".join(words[byte] for byte in data[first : first + length // 4])
    return genome


def chips() -> None:
    """Peaks at matches in the yeast genome. Met31 binds through Cbf1, and Gcn4's ChIP has failed."""
    draw, genome = random.Random(1), yeast()

    def matches(pattern: str, count: int) -> list[tuple[str, int]]:
        found = [
            (name, match.start() + 4)
            for name in genome
            for match in re.finditer(pattern, genome[name])
        ]
        return draw.sample(
            [(name, at) for name, at in found if 1000 < at < len(genome[name]) - 1000], count
        )

    reb1 = matches("TTACCCG|CGGGTAA", 450)
    abf1 = matches("[AG]TCA[CT]....[AG]ACG|CGT[CT]....[AG]TGA[CT]", 350)
    cbf1 = matches("[AG]TCACGTG|CACGTGA[CT]", 260)
    plain = matches("AAAT", 2500) + matches("TGA[CG]TCA", 300)
    open_peaks = plain + reb1 + abf1 + cbf1
    samples = {
        "Reb1_rep1": draw.sample(reb1, 380) + draw.sample(plain, 120),
        "Reb1_rep2": draw.sample(reb1, 300) + draw.sample(plain, 80),
        "Abf1": abf1 + draw.sample(plain, 200),
        "Cbf1": cbf1 + draw.sample(plain, 80),
        "Met31": draw.sample(cbf1, 110) + draw.sample(plain, 60),
        "Gcn4": draw.sample(open_peaks, 500),
        "ATAC": open_peaks,
    }
    for sample, sites in samples.items():
        summits = sorted((name, at + round(draw.gauss(0, 15))) for name, at in sites)
        rows = [f"{name}\t{at - 100}\t{at + 100}\n" for name, at in summits]
        write(f"examples/simulated_{sample}.bed.gz", "".join(rows))


if __name__ == "__main__":
    variants()
    rna()
    loops()
    changes()
    targets()
    chips()
