"""The counts of each motif in a minimal MEME file."""

import re
from pathlib import Path


def read_counts(path: str) -> list[list[list[float]]]:
    matrices = re.findall(r"nsites= *([\d.]+).*\n((?:[ \t]*[\d.].*\n)+)", Path(path).read_text())
    return [
        [[float(sites) * float(value) for value in row.split()] for row in rows.splitlines()]
        for sites, rows in matrices
    ]
