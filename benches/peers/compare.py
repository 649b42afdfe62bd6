"""Times memelite on all pairs of a library, once it is compiled. Usage: compare.py MOTIFS.meme"""

import json
import sys
import time

import numpy as np
from meme import read_counts
from memelite import tomtom


def main(path: str) -> None:
    counts = [np.array(matrix).T for matrix in read_counts(path)]
    motifs = [matrix / matrix.sum(axis=0) for matrix in counts]
    tomtom(motifs[:3], motifs, n_jobs=1)
    start = time.perf_counter()
    tomtom(motifs, motifs, n_jobs=1)
    print(json.dumps({"seconds": time.perf_counter() - start}))


if __name__ == "__main__":
    main(sys.argv[1])
