"""Times the GPU against all cores, and `analyze` on 1 to 16 threads, on the computer that runs this.

Usage: python3 benches/machine.py [--program PATH] [--peaks N]

It needs no data and no package. Without --program, it builds the command line with the feature gpu.
"""

import argparse
import json
import os
import platform
import random
import statistics
import subprocess
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
SITE = "TGTTTACTTAG"
RUNS = 3


class Run(NamedTuple):
    seconds: float
    notes: str
    report: dict[str, object]


def write_peaks(path: Path, count: int, width: int, every: int = 2) -> Path:
    """Random windows. One in `every` has a forkhead site near the middle."""
    draw = random.Random(every)
    with path.open("w") as file:
        for number in range(count):
            letters = draw.choices("ACGT", weights=(29, 21, 21, 29), k=width)
            if number % every == 0:
                at = (width - len(SITE)) // 2 + draw.randint(-20, 20)
                letters[at : at + len(SITE)] = [
                    c if draw.random() > 0.08 else draw.choice("ACGT") for c in SITE
                ]
            file.write(f">{number}\n{''.join(letters)}\n")
    return path


def run(program: Path, out: Path, *words: str | Path) -> Run:
    """The median time of a job. Raises CalledProcessError if it is refused."""
    times = []
    for _ in range(RUNS):
        start = time.perf_counter()
        done = subprocess.run(
            [program, *words, "--out", out], check=True, capture_output=True, text=True
        )
        times.append(time.perf_counter() - start)
    return Run(statistics.median(times), done.stderr, json.loads((out / "report.json").read_text()))


def compare_back_ends(program: Path, peaks: Path, others: Path, out: Path) -> None:
    print("| Job | All cores | GPU | Times as fast |\n| --- | --- | --- | --- |")
    jobs: dict[str, tuple[str, list[str | Path]]] = {
        "enrich": ("enrichment", ["enrich", peaks]),
        "enrich against a control": ("enrichment", ["enrich", peaks, "--control", others]),
        "differential": ("activity", ["differential", peaks, others]),
        "scan": ("scan", ["scan", peaks, "--pvalue", "1e-5", "--formats", "bed"]),
    }
    for name, (field, words) in jobs.items():
        gpu, cpu = (run(program, out, *words, "--backend", backend) for backend in ("gpu", "cpu"))
        if gpu.report["backend"] != "gpu" or gpu.report[field] != cpu.report[field]:
            raise SystemExit(f"The GPU failed, or its {field} is not the CPU's.")
        ratio = cpu.seconds / gpu.seconds
        print(f"| {name} | {cpu.seconds:.2f} s | {gpu.seconds:.2f} s | {ratio:.2f} |")
    print(
        "\n"
        + next(line for line in gpu.notes.splitlines() if "GPU is" in line).removeprefix("note: ")
    )


def scale(program: Path, peaks: Path, out: Path) -> None:
    print("| Threads | analyze | Times as fast |\n| --- | --- | --- |")
    times: list[float] = []
    for threads in (count for count in (1, 2, 4, 8, 16) if count <= (os.cpu_count() or 1)):
        times.append(run(program, out, "analyze", peaks, "--workers", str(threads)).seconds)
        print(f"| {threads} | {times[-1]:.2f} s | {times[0] / times[-1]:.2f} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--program", type=Path, help="a motifold that was built with the feature gpu"
    )
    parser.add_argument(
        "--peaks", type=int, default=100_000, help="for the GPU; analyze gets a tenth"
    )
    options = parser.parse_args()
    if options.program is None:
        subprocess.run(
            ["cargo", "build", "--release", "--locked", "--features", "gpu"], cwd=ROOT, check=True
        )
    program = options.program or ROOT / "target/release/motifold"
    print(f"{os.cpu_count()} cores of {platform.machine()}; the median of {RUNS} runs\n")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        scale(program, write_peaks(folder / "few.fa", options.peaks // 10, 500), folder / "out")
        print()
        peaks = write_peaks(folder / "many.fa", options.peaks, 200)
        others = write_peaks(folder / "others.fa", options.peaks, 200, every=20)
        try:
            compare_back_ends(program, peaks, others, folder / "out")
        except subprocess.CalledProcessError as error:
            raise SystemExit(error.stderr) from error


if __name__ == "__main__":
    main()
