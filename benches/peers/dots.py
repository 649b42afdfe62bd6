"""Times cooltools on loops and boundaries. Usage: dots.py TRIPLES BIN_SIZE

Balancing is timed. Reading the text and writing it as a cooler are not.
"""

import json
import sys
import tempfile
import time

import cooler
import cooltools
import pandas as pd


def main(path: str, size: int) -> None:
    pixels = pd.read_csv(path, sep="\t", names=["bin1_id", "bin2_id", "count"])
    pixels[["bin1_id", "bin2_id"]] //= size
    pixels = pixels[pixels.bin2_id - pixels.bin1_id <= 3_000_000 // size]
    bins = cooler.binnify(pd.Series({"chr20": (pixels.bin2_id.max() + 1) * size}), size)
    with tempfile.TemporaryDirectory() as folder:
        cooler.create_cooler(f"{folder}/map.cool", bins, pixels)
        contacts, start = cooler.Cooler(f"{folder}/map.cool"), time.perf_counter()
        cooler.balance_cooler(contacts, store=True)
        expected = cooltools.expected_cis(contacts)
        loops = cooltools.dots(contacts, expected, max_loci_separation=2_000_000)
        cooltools.insulation(contacts, [5 * size], ignore_diags=2)
        print(json.dumps({"seconds": time.perf_counter() - start, "loops": len(loops)}))


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))
