"""Times PHi-C2's optimiser on a map, with its default normalisation. Usage: springs.py TRIPLES"""

import contextlib
import json
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from src.phic2 import optimization


def main(path: str) -> None:
    triples = np.loadtxt(path)
    starts, bins = np.unique(triples[:, :2], return_inverse=True)
    rows, columns = bins.reshape(-1, 2).T
    contacts = np.zeros((len(starts), len(starts)))
    contacts[rows, columns] = contacts[columns, rows] = triples[:, 2]
    if not contacts.diagonal().any():
        np.fill_diagonal(contacts, 4 * np.median(contacts.diagonal(1)))
    scale = np.sqrt(contacts.diagonal())
    with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stdout(sys.stderr):
        names = ("C_normalized", "C_normalized_with_nan_bands")
        np.savez(
            f"{folder}/C_normalized.npz", **dict.fromkeys(names, contacts / np.outer(scale, scale))
        )
        # These two only serve its report, after the fit.
        np.savez(f"{folder}/P_normalized.npz", P_normalized=np.outer(starts, [1, 1]))
        Path(folder, "_meta_data").mkdir()
        Path(folder, "_meta_data/_removed_segments.txt").write_text("index\n")
        start = time.perf_counter()
        optimization(["--name", folder, "--no-json"], standalone_mode=False)
        seconds = time.perf_counter() - start
    print(json.dumps({"seconds": seconds}))


if __name__ == "__main__":
    main(sys.argv[1])
