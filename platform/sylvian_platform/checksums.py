"""The checksum of an upload: SHA-256 over the SHA-256 digests of its 8 MiB blocks.

A browser cannot feed a hash piece by piece, and the server never has to read a whole file in
one request. This form suits both.
"""

import hashlib
from collections.abc import Iterator
from pathlib import Path

BLOCK = 8 * 2**20


def block_digests(path: Path, first: int = 0, *, whole_only: bool = False) -> Iterator[str]:
    with path.open("rb") as file:
        file.seek(first * BLOCK)
        while (block := file.read(BLOCK)) and (len(block) == BLOCK or not whole_only):
            yield hashlib.sha256(block).hexdigest()


def combine(joined_digests: str) -> str:
    return hashlib.sha256(bytes.fromhex(joined_digests)).hexdigest()


def checksum(path: Path) -> str:
    return combine("".join(block_digests(path)))
