"""The checksum of an upload: SHA-256 over the SHA-256 digests of its 8 MiB blocks.

A browser cannot feed a hash piece by piece, and the server never has to read a whole file in
one request. This form suits both.
"""

import hashlib
import os
from collections.abc import Iterator
from pathlib import Path

BLOCK = 8 * 2**20
PIECE = 2**18  # each thread of the server keeps the memory of the largest piece that it has held
_DIGEST_LENGTH = 64


def block_digests(path: Path, first: int = 0, *, whole_only: bool = False) -> Iterator[str]:
    with path.open("rb") as file:
        file.seek(first * BLOCK)
        while True:
            digest, left = hashlib.sha256(), BLOCK
            while piece := file.read(min(left, PIECE)):
                digest.update(piece)
                left -= len(piece)
            if left == BLOCK or (left and whole_only):
                return
            yield digest.hexdigest()


def keep_digests(path: Path, record: Path, unchanged: int, *, whole: bool) -> str:
    """Add to `record` the digests of a growing file, whose first `unchanged` bytes are as before.

    Returns them all once the file is `whole`, and nothing until then, so that a block costs the
    same however many came before it. Digests that the record has lost are computed again.
    """
    if whole and unchanged < BLOCK:
        return "".join(block_digests(path))
    with record.open("a+b") as file:
        known = min(file.tell() // _DIGEST_LENGTH, unchanged // BLOCK)
        file.truncate(known * _DIGEST_LENGTH)
        file.write("".join(block_digests(path, known, whole_only=not whole)).encode())
        file.flush()
        os.fsync(file.fileno())
    return record.read_text(encoding="ascii") if whole else ""


def combine(joined_digests: str) -> str:
    return hashlib.sha256(bytes.fromhex(joined_digests)).hexdigest()


def checksum(path: Path) -> str:
    return combine("".join(block_digests(path)))
