"""Prints the optimum of one of ChromSDE's programs, by a general solver.

Usage: sdp.py TRIPLES ALPHA LAMBDA quadratic|linear
"""

import sys

import cvxpy as cp
import numpy as np

triples, alpha, push, program = (
    np.loadtxt(sys.argv[1]),
    float(sys.argv[2]),
    float(sys.argv[3]),
    sys.argv[4],
)
size = int(triples[:, :2].max()) + 1
first, second = triples[:, :2].astype(int).T
targets = (triples[:, 2].min() / triples[:, 2]) ** alpha
weights = 1 / np.maximum(targets, np.sort(targets)[size - 1])
unobserved = np.triu(np.ones((size, size)), 1)
unobserved[first, second] = 0

# The first point is the origin: a centred kernel would leave the solver no interior.
others = np.eye(size)[:, 1:]
kernel = others @ cp.Variable((size - 1, size - 1), PSD=True) @ others.T
lengths = cp.reshape(cp.diag(kernel), (size, 1), order="F") @ np.ones((1, size))
squares = lengths + lengths.T - 2 * kernel
errors = squares[first, second] - targets**2
loss = weights @ (cp.square(errors) if program == "quadratic" else cp.abs(errors))
objective = loss - push * cp.sum(cp.multiply(unobserved, squares))
print(cp.Problem(cp.Minimize(objective)).solve(solver="CLARABEL"))
