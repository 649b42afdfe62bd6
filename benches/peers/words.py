"""Times the NumPy sketch of the word model. Usage: words.py TOOLS BOUND.fa.gz CONTROL.fa.gz

Reading the files is not timed, and nor is a first fit, which warms the caches.
"""

import gzip
import importlib
import json
import sys
import time


def sequences(path: str) -> list[str]:
    with gzip.open(path, "rt") as lines:
        return [line.strip().upper() for line in lines if not line.startswith(">")]


def main(tools: str, bound_path: str, control_path: str) -> None:
    sys.path.insert(0, tools)
    train = importlib.import_module("word_model").train
    bound, control = sequences(bound_path), sequences(control_path)
    examples = (bound + control, [1] * len(bound) + [0] * len(control))
    train(*examples)
    start = time.perf_counter()
    train(*examples)
    print(json.dumps({"seconds": time.perf_counter() - start}))


if __name__ == "__main__":
    main(*sys.argv[1:])
