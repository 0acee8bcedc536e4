"""Files that are written whole or not at all."""

import os
import stat
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path


def target_of(path: str | os.PathLike[str]) -> Path:
    """Give the file that writing to `path` replaces. A link is written through, and kept."""
    return Path(os.path.realpath(path))


def try_drafting(path: str | os.PathLike[str]) -> None:
    """Raise the OSError, if any, that `write_together` would meet on opening."""
    # Not `tempfile`: on Windows it takes a denied folder for a name in use, and tries for ever.
    draft = _draft_beside(target_of(path))
    draft.open("xb").close()
    draft.unlink()


def write_together(contents: Mapping[Path, bytes]) -> None:
    """Write all of these files or none, so that no table stands beside another plan's groups."""
    drafts = {path: _draft_beside(target_of(path)) for path in contents}
    with ExitStack() as cleaning, ExitStack() as undoing:
        for path, draft in drafts.items():
            cleaning.callback(_remove, draft)
            with _naming(path), draft.open("xb") as file:
                with suppress(FileNotFoundError):
                    draft.chmod(stat.S_IMODE(target_of(path).stat().st_mode))
                file.write(contents[path])
                file.flush()
                os.fsync(file.fileno())
        for number, (path, draft) in enumerate(drafts.items(), 1):
            target, is_last = target_of(path), number == len(drafts)
            with _naming(path):
                if not is_last and target.is_file():  # Kept until the last file has its place.
                    old = target.rename(_draft_beside(target))
                    cleaning.callback(_remove, old)
                    undoing.callback(old.replace, target)
                elif not is_last:
                    undoing.callback(_remove, target)
                draft.replace(target)
        undoing.pop_all()


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    """Let an error name the user's file, and not its draft."""
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None


def _remove(path: Path) -> None:
    with suppress(OSError):
        path.unlink()


def _draft_beside(target: Path) -> Path:
    return target.with_name(f".capcover-{os.urandom(8).hex()}.tmp")
