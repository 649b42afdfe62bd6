"""HOCOMOCO's motifs as TRANSFAC, named for their genes."""

import re

# HOCOMOCO names most motifs for a UniProt entry, such as PO5F1 or ZN143, which few would know.
SHORTENED = {
    r"ZN(\d\w*)": r"ZNF\1",
    r"Z(\d{3}[A-Z])": r"ZNF\1",
    r"HX([A-D]\d+)": r"HOX\1",
    r"ZBT(\d\w)": r"ZBTB\1",
    r"ZS(?:C|CA|A)(\d\w?)": r"ZSCAN\1",
    r"ZKSC(\d)": r"ZKSCAN\1",
    r"PRD(\d\d)": r"PRDM\1",
    r"NKX(\d)(\d)": r"NKX\1-\2",
    r"AP2([A-E])": r"TFAP2\1",
    r"COE(\d)": r"EBF\1",
    r"HEN(\d)": r"NHLH\1",
    r"NGN(\d)": r"NEUROG\1",
    r"CR3L(\d)": r"CREB3L\1",
    r"RHXF(\d)": r"RHOXF\1",
    r"TWST(\d)": r"TWIST\1",
    r"TF2L([XY])": r"TGIF2L\1",
    r"TF2L1": "TFCP2L1",
}


def genes_of_entries(*tables: str) -> dict[str, str]:
    """From GimmeMotifs' tables of the factors of earlier releases. The later table counts."""
    rows = (line.split("\t") for table in tables for line in table.splitlines()[1:])
    return {motif.split("_")[0]: genes.split(";")[0] for motif, genes, *_ in rows}


def gene(entry: str, known: dict[str, str]) -> str:
    matches = ((re.fullmatch(short, entry), full) for short, full in SHORTENED.items())
    return known.get(entry) or next((found.expand(full) for found, full in matches if found), entry)


def as_transfac(meme: str, known: dict[str, str]) -> str:
    """The frequencies go back to being counts, which keeps each motif's number of sites."""
    lines = []
    for record in meme.split("\nMOTIF ")[1:]:
        accession, heading, *rows = record.strip().splitlines()
        sites = float(heading.split("nsites=")[1].split()[0])
        lines += [f"AC {accession}", f"ID {gene(accession.split('.')[0], known)}", "P0\tA\tC\tG\tT"]
        for position, row in enumerate((row for row in rows if row[:1].isdigit()), 1):
            counts = (f"{round(float(share) * sites, 2):.10g}" for share in row.split())
            lines.append("\t".join([f"{position:02}", *counts]))
        lines.append("//")
    return "\n".join(lines) + "\n"
