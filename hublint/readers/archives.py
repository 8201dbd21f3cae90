"""CSV inside gzip or zip."""

from __future__ import annotations

import gzip
import io
import zipfile
import zlib
from typing import IO

from hublint.base import limits
from hublint.readers.unreadable import Unreadable, over_limit


def unpack(raw: bytes, archive: str) -> bytes:
    try:
        # Measured first and thrown away, so that an oversized archive is refused without filling memory.
        with _open(raw, archive) as member:
            size = 0
            while block := member.read(limits.MIB):
                size += len(block)
                if size > limits.UNPACKED_BYTES:
                    raise over_limit(f"more than {limits.UNPACKED_BYTES // limits.MIB:,} MiB when unpacked")
        with _open(raw, archive) as member:
            data = member.read()
    except (OSError, EOFError, ValueError, RuntimeError, IndexError, zlib.error, zipfile.BadZipFile):
        raise Unreadable(
            f"the {archive} archive is damaged, empty or encrypted", "compress the CSV file again"
        ) from None
    if data[257:262] == b"ustar":
        raise Unreadable(
            "the file is a compressed tar archive, not a compressed CSV file",
            "compress the CSV file itself: `gzip file.csv`, not `tar czf`",
        )
    return data


def repack(raw: bytes, archive: str, data: bytes) -> bytes:
    """The archive `raw` with `data` in place of the file that `unpack` reads."""
    if archive == "gzip":
        return gzip.compress(data, mtime=0)
    packed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(raw)) as old, zipfile.ZipFile(packed, "w") as new:
        new.comment = old.comment
        for number, member in enumerate(old.infolist()):
            new.writestr(member, old.read(member) if number else data)
    return packed.getvalue()


def _open(raw: bytes, archive: str) -> IO[bytes] | gzip.GzipFile:
    if archive == "gzip":
        return gzip.GzipFile(fileobj=io.BytesIO(raw))
    folder = zipfile.ZipFile(io.BytesIO(raw))
    # The scenario hubs read the first member, whatever its name.
    return folder.open(folder.infolist()[0])
