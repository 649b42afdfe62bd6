"""Times lightmotif on both strands at p < 1e-4. Usage: scan.py MOTIFS.meme SEQUENCES.fa

The sequences are joined into one, which suits it best. Reading the files is not timed.
"""

import json
import sys
import time
from pathlib import Path

import lightmotif
from meme import read_counts


def main(motif_path: str, sequence_path: str) -> None:
    motifs = read_counts(motif_path)
    lines = Path(sequence_path).read_text().splitlines()
    letters = "N".join(line for line in lines if not line.startswith(">"))
    start, sites = time.perf_counter(), 0
    striped = lightmotif.stripe(letters)
    for counts in motifs:
        by_letter = {letter: [round(row[at]) for row in counts] for at, letter in enumerate("ACGT")}
        scores = lightmotif.CountMatrix(by_letter).normalize(0.025).log_odds()
        threshold = scores.score(1e-4)
        for strand in (scores, scores.reverse_complement()):
            sites += sum(1 for _ in lightmotif.scan(strand, striped, threshold=threshold))
    print(json.dumps({"seconds": time.perf_counter() - start, "sites": sites}))


if __name__ == "__main__":
    main(*sys.argv[1:])
