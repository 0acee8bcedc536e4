"""Zip files, which xlsx, xlsb, ods and KMZ all are."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

from capcover._reading.formats.limits import check_bytes
from capcover.errors import InputError

_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, EOFError, OSError),
    *(IndexError, OverflowError, RuntimeError, ValueError),
)


class Archive:
    """Refuses what is too large once unpacked. Names match in any letter case."""

    def __init__(self, data: bytes, name: str) -> None:
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        parts = self._zip.infolist()
        check_bytes(f"{name}, unpacked,", sum(part.file_size for part in parts))
        self._parts = {part.filename.replace("\\", "/").lower(): part for part in parts}

    @property
    def names(self) -> list[str]:
        return list(self._parts)

    def read(self, name: str) -> bytes:
        part = self._parts[name.lower()]
        if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError("it is packed in a way that no spreadsheet program writes")
        with self._zip.open(part) as stream:
            return stream.read(part.file_size)  # and no more, even if the archive lies


@contextmanager
def refusing_damage(name: str, kind: str, *more: type[Exception]) -> Iterator[None]:
    """Turn whatever a damaged file makes a library raise into a refusal."""
    try:
        yield
    except InputError:
        raise
    except KeyError as error:
        raise InputError(f"{name} is not a readable {kind}: it lacks {error}") from None
    except _DAMAGE + more as error:
        raise InputError(f"{name} is not a readable {kind}: {error}") from None
