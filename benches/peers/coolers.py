"""Writes a cooler.

Usage: coolers.py OUT BIN_SIZE triples TRIPLES
       coolers.py OUT BIN_SIZE genome SEED [CHROMOSOMES]

A genome has the first chromosomes of hg19 by their lengths, with made-up domains, loops and
compartments. Those are the same for each seed, which draws the counts.
"""

import sys
from collections.abc import Iterator

import cooler
import numpy as np
import pandas as pd

MEGABASES = [249, 243, 198, 191, 181, 171, 159, 146, 141, 136, 135, 134]
MEGABASES += [115, 107, 103, 90, 81, 78, 59, 63, 48, 51, 155]
COLUMNS = ["bin1_id", "bin2_id", "count"]
# A bin's contacts with others, whose separations are even on a log scale.
CONTACTS = 600
ROWS_AT_A_TIME = 2000


def pixels(lengths: pd.Series, size: int, seed: int) -> Iterator[pd.DataFrame]:
    shape, counts, first = np.random.default_rng(0), np.random.default_rng(seed), 0
    for bins in lengths // size:
        domain = np.cumsum(shape.random(bins) < size / 400_000)
        is_active = shape.random(domain[-1] + 1)[domain] < 0.45
        starts = np.flatnonzero(np.diff(domain)) + 1
        for top in range(0, bins, ROWS_AT_A_TIME):
            rows = np.repeat(np.arange(top, min(top + ROWS_AT_A_TIME, bins)), 2 * CONTACTS)
            columns = rows + np.exp(counts.random(len(rows)) * np.log(bins)).astype(int)
            rows, columns = rows[columns < bins], columns[columns < bins]
            chance = 0.3 + 0.3 * (domain[rows] == domain[columns])
            kept = counts.random(len(rows)) < chance + 0.3 * (is_active[rows] == is_active[columns])
            own = (starts[:-1] >= top) & (starts[:-1] < top + ROWS_AT_A_TIME)
            loops = np.repeat((starts[:-1] * bins + starts[1:] - 1)[own], 15)
            keys, sums = np.unique(np.r_[(rows * bins + columns)[kept], loops], return_counts=True)
            yield pd.DataFrame(
                np.c_[first + keys // bins, first + keys % bins, sums], columns=COLUMNS
            )
        first += bins


def main(out: str, size: int, kind: str, words: list[str]) -> None:
    if kind == "triples":
        rows = pd.read_csv(words[0], sep="\t", names=COLUMNS)
        rows[COLUMNS[:2]] //= size
        lengths = pd.Series({"chr20": (rows.bin2_id.max() + 1) * size})
        cooler.create_cooler(out, cooler.binnify(lengths, size), rows)
        return
    chosen = MEGABASES[: int(words[1])] if words[1:] else MEGABASES
    lengths = pd.Series({f"chr{at}": length * 10**6 for at, length in enumerate(chosen, 1)})
    chunks = pixels(lengths, size, int(words[0]))
    cooler.create_cooler(out, cooler.binnify(lengths, size), chunks, ordered=True)


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]), sys.argv[3], sys.argv[4:])
