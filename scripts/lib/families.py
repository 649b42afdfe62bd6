"""Families of motifs, from the matrices, the symbols and the structural families of a library.

Matrices are clustered by their correlation, and a cluster is named for its members' symbols.
"""

import gzip
import os
import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float32]

# The mean correlation within a family. It is SAME_MOTIF of src/base/thresholds.rs.
SAME_MOTIF = 0.8
# Factors that share a fold need to look less alike.
SAME_FOLD = 0.06
# So many genes with another domain are a family of their own.
FEWEST_APART = 4
# What the literature calls the family that one matrix falls in. No membership rests on it.
CUSTOMARY = {
    "MA0003": "AP-2",
    "MA0007": "AR/GR/PR",
    "MA0018": "CREB/ATF",
    "MA0043": "DBP/HLF",
    "MA0062": "ETS",
    "MA0079": "SP/KLF",
    "MA0095": "YY1",
    "MA0102": "C/EBP",
    "MA0105": "NF-kB",
    "MA0106": "p53",
    "MA0107": "NF-kB",
    "MA0141": "Nuclear-receptor",
    "MA0147": "MYC/USF",
    "MA0476": "AP-1",
    "MA0498": "MEIS/PBX",
    "MA0500": "MYOD/ASCL",
    "MA0507": "OCT",
    "MA0523": "TCF/LEF",
    "MA0524": "AP-2",
    "MA0678": "NEUROD/OLIG",
    "MA1109": "NEUROD/OLIG",
    "MA1494": "RXR/HNF4",
    "MA1508": "ETS",
}


@dataclass
class Known:
    id: str
    name: str
    fold: str
    domain: str
    columns: Floats

    @property
    def symbols(self) -> list[str]:
        return self.name.upper().split("::")


def read(path: Path) -> list[Known]:
    def known(record: str) -> Known:
        fields = dict(re.findall(r"(?m)^(AC|ID|CC tf_family|CC tf_class)[ :](.*)", record))
        rows = [line.split()[1:] for line in record.splitlines() if line[:1].isdigit()]
        counts = np.array(rows, np.float32)
        columns = counts / counts.sum(1, keepdims=True) - 0.25
        fold, domain = fields["CC tf_family"], fields["CC tf_class"]
        return Known(fields["AC"], fields["ID"], fold, domain, columns)

    return [known(text) for text in gzip.decompress(path.read_bytes()).decode().split("//\n")[:-1]]


def correlations(library: list[Known]) -> Floats:
    """Of every two matrices, at their best offset and strand."""
    count, widest = len(library), max(len(known.columns) for known in library)
    strands = np.zeros((2, count, widest, 4), np.float32)
    for at, known in enumerate(library):
        unit = known.columns / np.linalg.norm(known.columns)
        strands[:, at, : len(unit)] = unit, unit[::-1, ::-1]
    best = np.zeros((count, count), np.float32)
    for offset in range(widest):
        for first, second in ((0, 0), (0, 1), (1, 0)):
            shifted = strands[first, :, offset:].reshape(count, -1)
            products = shifted @ strands[second, :, : widest - offset].reshape(count, -1).T
            best = np.maximum(best, np.maximum(products, products.T))
    return best


def clusters(likeness: Floats) -> list[list[int]]:
    """By average linkage."""
    means, members = likeness.copy(), [[at] for at in range(len(likeness))]
    np.fill_diagonal(means, -1)
    while means.max() >= SAME_MOTIF:
        kept, gone = divmod(int(means.argmax()), len(means))
        sizes = len(members[kept]), len(members[gone])
        means[kept] = means[:, kept] = np.average(means[[kept, gone]], 0, sizes)
        means[gone] = means[:, gone] = means[kept, kept] = -1
        members[kept], members[gone] = members[kept] + members[gone], []
    return [cluster for cluster in members if cluster]


def by_domain(cluster: list[int], library: list[Known]) -> list[list[int]]:
    """Several genes with another DNA-binding domain are a family of their own, however alike their
    sites. A few more likely have a matrix of their partner's site."""
    genes = Counter(
        domain for domain, _ in {(library[at].domain, library[at].name) for at in cluster}
    )
    commonest = max(sorted(genes), key=lambda domain: genes[domain])
    parts: dict[str, list[int]] = defaultdict(list)
    # JASPAR numbers the factors that have been studied longest first.
    for at in sorted(cluster):
        domain = library[at].domain
        parts[domain if domain and genes[domain] >= FEWEST_APART else commonest].append(at)
    return list(parts.values())


def acronym(members: list[Known]) -> str | None:
    """The word of the members' structural family, such as GATA for C4-GATA-related."""
    for word in re.findall(r"(?<![\w-])(?:C4-)?([A-Za-z/]{3,})(?![\w/])", members[0].fold):
        is_symbol = any(re.fullmatch(word + r"\d", known.name, re.I) for known in members)
        if word.isupper() or is_symbol:
            return str(word.upper())
    return None


def name_of(members: list[Known], genes: set[str]) -> str:
    """From the members of the commonest fold: the stem that most of their symbols share, or the
    fold's own word, or the commonest stems."""
    fold = Counter(known.fold for known in members if known.fold).most_common(1)
    kin = [known for known in members if fold and known.fold == fold[0][0]]
    members = kin if len({known.name.upper() for known in kin}) > 1 else members
    distinct: dict[str, Known] = {}
    groups: dict[str, list[Known]] = defaultdict(list)
    for known in members:
        if distinct.setdefault(known.symbols[0], known) is known:
            groups[re.sub(r"[^A-Z].*", "", known.symbols[0])[:3]].append(known)
    stems: list[tuple[str, int]] = []
    for group in groups.values():
        shared = os.path.commonprefix([known.symbols[0] for known in group]).rstrip("-_.0")
        # ZNF says nothing, as most genes that begin so bind other sites. Nor does a worm's prefix.
        is_own = 3 * len(group) >= sum(gene.startswith(shared) for gene in genes)
        is_stem = len(group) > 1 and is_own and not all(known.name.islower() for known in group)
        stems += [(shared, len(group))] if is_stem else [(known.name, 1) for known in group]
    stems.sort(key=lambda stem: -stem[1])
    if 3 * stems[0][1] > 2 * len(distinct):
        return stems[0][0]
    commonest = stems[: 2 if stems[0][1] > 1 else 3]
    word = acronym(members) if len(kin) == len(members) else None
    return word or "/".join(sorted((stem for stem, _ in commonest), key=str.upper))


def families(library: list[Known]) -> dict[str, str]:
    """By id. A composite is named for both parts, unless it is just one family's site."""
    likeness = correlations(library)
    single = [at for at, known in enumerate(library) if len(known.symbols) == 1]
    folds = np.array([library[at].fold for at in single])
    bonus = np.float32(SAME_FOLD) * ((folds[:, None] == folds) & (folds != ""))
    genes, names = {library[at].symbols[0] for at in single}, {}
    found = clusters(likeness[np.ix_(single, single)] + bonus)
    for inside in (
        part for ats in found for part in by_domain([single[at] for at in ats], library)
    ):
        members = [library[at] for at in inside]
        customary = [CUSTOMARY.get(known.id.split(".")[0]) for known in members]
        name = next(filter(None, customary), None) or name_of(members, genes)
        names.update(dict.fromkeys(inside, name))
    for at in set(range(len(library))) - set(single):
        known, likest = library[at], max(single, key=lambda other: likeness[at, other])
        parts = []
        for symbol, written in zip(known.symbols, known.name.split("::"), strict=True):
            own = [other for other in single if library[other].symbols == [symbol]]
            parts.append(names[max(own, key=lambda other: likeness[at, other])] if own else written)
        is_one_site = likeness[at, likest] >= SAME_MOTIF + SAME_FOLD
        names[at] = names[likest] if is_one_site else "::".join(dict.fromkeys(parts))
    return {library[at].id: name for at, name in names.items()}


def table(libraries: list[Path]) -> str:
    """A line for each family, with the id and the name of each member. A blank one parts taxa."""
    lines = []
    for library in map(read, libraries):
        named, members = families(library), defaultdict(list)
        sizes = Counter(named.values())
        for known in library:
            if named[known.id] != known.name or sizes[known.name] > 1:
                members[named[known.id]].append(f"{known.id.split('.')[0]} {known.name.upper()}")
        by_size = sorted(members, key=lambda name: (-len(members[name]), name))
        lines += ["\t".join([name, *members[name]]) + "\n" for name in by_size]
        lines.append("\n")
    return "".join(lines[:-1])
