"""ShRec3D (Lesne et al. 2014): shortest paths, then classical MDS. Prints its seconds as JSON.

Usage: shrec3d.py TRIPLES NORMALISATION BIN_SIZE
"""

import json
import sys
import time

import numpy as np
from scipy.sparse.csgraph import shortest_path

start = time.perf_counter()
triples, weights = np.loadtxt(sys.argv[1]), np.loadtxt(sys.argv[2])
rows, columns = (triples[:, :2] // int(sys.argv[3])).astype(int).T
contacts = np.zeros((len(weights), len(weights)))
contacts[rows, columns] = contacts[columns, rows] = np.nan_to_num(
    triples[:, 2] / weights[rows] / weights[columns]
)
covered = contacts.any(axis=0)
# SciPy skips the shortest paths, with only a warning, unless the rows lie end to end.
contacts = np.ascontiguousarray(contacts[covered][:, covered])
squares = (
    shortest_path(
        np.power(contacts, -0.5, where=contacts > 0, out=np.zeros_like(contacts)), method="FW"
    )
    ** 2
)
centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
values, vectors = np.linalg.eigh(-centred / 2)
points = vectors[:, -3:] * np.sqrt(values[-3:])
print(json.dumps({"seconds": time.perf_counter() - start, "loci": len(points)}))
