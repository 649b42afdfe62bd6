"""Times cooltools on compartments. Usage: eigenvectors.py SMALL_COOLER COOLER

Balancing, the eigenvectors and the saddle are timed, after numba has compiled them on the small map.
"""

import json
import shutil
import sys
import tempfile
import time

import cooler
import cooltools


def seconds(path: str) -> float:
    with tempfile.TemporaryDirectory() as folder:
        contacts = cooler.Cooler(shutil.copy(path, folder))
        start = time.perf_counter()
        cooler.balance_cooler(contacts, cis_only=True, store=True)
        track = cooltools.eigs_cis(contacts, n_eigs=3)[1][["chrom", "start", "end", "E1"]]
        expected = cooltools.expected_cis(contacts)
        cooltools.saddle(contacts, expected, track, "cis", n_bins=20, qrange=(0.0, 1.0))
        return time.perf_counter() - start


def main(warm_up: str, path: str) -> None:
    seconds(warm_up)
    print(json.dumps({"seconds": seconds(path)}))


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2])
