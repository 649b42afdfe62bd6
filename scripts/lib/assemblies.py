"""The chromosomes of the common assemblies: their names, lengths and NCBI accessions."""

import re
from collections.abc import Callable, Iterator

Row = tuple[str, str, int, list[str]]

ACCESSION = re.compile(r"[A-Z]+_?\d{5,}\.\d+")
IN_BIOFRAME = ["hg38", "hg19", "hs1", "mm39", "mm10", "mm9", "danRer11", "dm6", "ce11", "sacCer3"]

# bioframe has no rat or Arabidopsis. These are NCBI's mRatBN7.2, Rnor_6.0 and TAIR10.1.
RN7 = """260522016 249053267 169034231 182687754 166875058 140994061 135012528 123900184 114175309
107211142 86241447 46669029 106807694 104886043 101769107 84729064 86533673 83828827 57337602
54435887 152453651 18315841"""
RN6 = """282763074 266435125 177699992 184226339 173707219 147991367 145729302 133307652 122095297
112626471 90463843 52716770 114033958 115493446 111246239 90668790 90843779 88201929 62275575
56205956 159970021 3310458"""
TAIR10 = [
    ("Chr1", 30427671, "NC_003070.9"),
    ("Chr2", 19698289, "NC_003071.7"),
    ("Chr3", 23459830, "NC_003074.8"),
    ("Chr4", 18585056, "NC_003075.7"),
    ("Chr5", 26975502, "NC_003076.8"),
    ("ChrM", 367808, "NC_037304.1"),
    ("ChrC", 154478, "NC_000932.1"),
]


def rat(assembly: str, lengths: str, accessions: list[str]) -> Iterator[Row]:
    names = [*range(1, 21), "X", "Y"]
    for name, length, accession in zip(names, lengths.split(), accessions, strict=True):
        yield assembly, f"chr{name}", int(length), [accession]
    yield assembly, "chrM", 16313, ["NC_001665.2"]


def rows(seqinfo: Callable[[str], str]) -> Iterator[Row]:
    for assembly in IN_BIOFRAME:
        for line in seqinfo(assembly).splitlines()[1:]:
            name, length, role, _, unit, *aliases = line.split("\t")
            if role == "assembled" and unit in ("primary", "non-nuclear"):
                yield assembly, name, int(length), ACCESSION.findall("".join(aliases))
    yield from rat("rn7", RN7, [f"NC_0{51336 + index}.1" for index in range(22)])
    yield from rat("rn6", RN6, [f"NC_00{5100 + index}.4" for index in range(21)] + ["NC_024475.1"])
    yield from (("TAIR10", name, length, [accession]) for name, length, accession in TAIR10)


def table(seqinfo: Callable[[str], str]) -> str:
    """`seqinfo` gives bioframe's table of an assembly."""
    return "".join(
        f"{assembly}\t{name}\t{length}\t{' '.join(accessions)}\n"
        for assembly, name, length, accessions in rows(seqinfo)
    )
