"""Names of files, and writing one without harm to what is there."""

from __future__ import annotations

import contextlib
import os
import shutil
import tempfile
from pathlib import Path
from typing import Iterator

from .._library import Error

_PROBE = 1 << 16  # bytes; more than any buffer that a writer may have dropped


def suffix_of(path: Path) -> str:
    """In lower case, and with the one before it if it is .gz."""
    return "".join(path.suffixes[-2:] if path.suffix.lower() == ".gz" else [path.suffix]).lower()


def is_same_file(a: Path, b: Path) -> bool:
    """Also through links."""
    return a.samefile(b) if a.exists() and b.exists() else a.resolve() == b.resolve()


@contextlib.contextmanager
def plain_name(path: Path) -> Iterator[str]:
    """A name for the file that Gmsh, VTK and netCDF can take: they need UTF-8."""
    try:
        str(path).encode()
    except UnicodeEncodeError:
        pass
    else:
        yield str(path)
        return
    with tempfile.TemporaryDirectory() as folder:
        link = Path(folder, "mesh" + suffix_of(path))
        link.symlink_to(path.resolve())
        yield str(link)


def require_writable(path: Path) -> None:
    """Raises unless `replacing` may put a file there."""
    target = path.resolve()
    if not target.parent.is_dir():
        raise Error(f"cannot write {path}: there is no folder {path.parent}")
    if target.exists() and not target.is_file():
        raise Error(f"cannot write {path}: it is not a regular file")
    if target.exists() and not (target.stat().st_mode & 0o222 and os.access(target, os.W_OK)):
        raise Error(f"cannot write {path}: it is read-only")
    if not os.access(target.parent, os.W_OK | os.X_OK):
        raise Error(f"cannot write {path}: its folder is read-only")


def _require_room(path: Path) -> None:
    """Gmsh does not notice a write that fails. If one did, the file cannot grow now either."""
    size = path.stat().st_size
    with path.open("ab", buffering=0) as file:
        is_whole = file.write(bytes(_PROBE)) == _PROBE
        file.truncate(size)
        os.fsync(file.fileno())
    if not is_whole:
        raise OSError("there is no room left")


def _scratch_prefix(process: int) -> str:
    return f".wellcentered-{process}-"


def remove_scratch(path: Path, process: int) -> None:
    """Removes what `replacing` has left beside a file, in a process that died."""
    for folder in path.resolve().parent.glob(_scratch_prefix(process) + "*"):
        shutil.rmtree(folder, ignore_errors=True)


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A context that yields a path to write to, and moves that file into place if nothing raised.

    path: the file to make or replace. What is yielded has its suffix in lower case. Any companion,
        such as XDMF's .h5, is moved along.
    """
    require_writable(path)
    target, suffix = path.resolve(), suffix_of(path)
    name = path.name[: len(path.name) - len(suffix)] + suffix
    try:
        with tempfile.TemporaryDirectory("", _scratch_prefix(os.getpid()), target.parent) as folder:
            yield Path(folder, name)
            written = sorted(Path(folder).iterdir(), key=lambda file: file.name == name)
            places = [target if f.name == name else target.with_name(f.name) for f in written]
            for file, place in zip(written, places):
                require_writable(place)
                _require_room(file)
            for file, place in zip(written, places):
                if place.exists():
                    file.chmod(place.stat().st_mode)
                file.replace(place)
    except OSError as error:
        raise Error(f"cannot write {path}: {error.strerror or error}") from None


@contextlib.contextmanager
def blaming(action: str) -> Iterator[None]:
    """Gmsh raises a bare Exception, and meshio whatever its parser meets, or exits."""
    try:
        yield
    except (Error, MemoryError, OSError):
        raise
    except ImportError as error:
        raise Error(f"to {action} needs the Python package {error.name}") from error
    except (Exception, SystemExit) as error:
        cause = "it is not in that format" if isinstance(error, SystemExit) else str(error)
        cause = cause or "the library gave no reason, as when memory runs out"
        raise Error(f"cannot {action}: {cause}") from None
