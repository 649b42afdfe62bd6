#!/usr/bin/env python3
"""Rebuilds the simulated examples in assets/examples, from the bundled data and fixed seeds."""

import gzip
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


if __name__ == "__main__":
    variants()
    rna()
