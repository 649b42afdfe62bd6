"""Downloads a package's source archive from the index that pip uses, without running its code.

Usage: pypi.py NAME VERSION FILE
"""

import html
import os
import re
import subprocess
import sys
from pathlib import Path
from urllib.parse import urljoin
from urllib.request import urlopen


def index_url() -> str:
    """pip's help states the index in force, whichever way it was configured."""
    command = [sys.executable, "-m", "pip", "download", "--help"]
    usage = subprocess.check_output(command, text=True, env={**os.environ, "COLUMNS": "1000"})
    return str(re.findall(r"--index-url.*?\(default\s+([^)\s]+)", usage, re.S)[0])


def source_archive(name: str, version: str, suffix: str = ".tar.gz") -> bytes:
    with urlopen(f"{index_url().rstrip('/')}/{name}/") as listing:
        page, base = listing.read().decode(), listing.url
    link = re.search(rf'href="([^"]*{re.escape(f"{name}-{version}{suffix}")}[^"]*)"', page, re.I)
    if link is None:
        sys.exit(f"The index has no source archive of {name} {version}.")
    with urlopen(urljoin(base, html.unescape(link[1]))) as archive:
        return bytes(archive.read())


if __name__ == "__main__":
    Path(sys.argv[3]).write_bytes(source_archive(sys.argv[1], sys.argv[2]))
