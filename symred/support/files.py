"""Read users' files, and remember them so that a command never replaces its own input.

While a command runs, every file that it reads and every file that it plans to write is recorded
here. Whichever is recorded second is refused if both are the same file, so the order does not
matter, and the refusal comes before the work. Files are compared by device and inode, which sees
through symbolic links, hard links and other spellings of a path.

The Python API keeps no record: a program may well load a result and save it under the same name.
"""

import io
import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import IO, TypeAlias

from symred.support import limits
from symred.support.errors import InputError
from symred.support.messages import printable, suggestion

FilePath: TypeAlias = str | os.PathLike[str]
#: The device and the inode of a file.
_Identity: TypeAlias = tuple[int, int]

#: Streams are read in pieces of this size, so that the limit is noticed soon after it is passed.
_BLOCK_BYTES = 2**20


@dataclass
class _Record:
    """The existing files that one command reads and writes, each with the path that named it."""

    inputs: dict[_Identity, str] = field(default_factory=dict)
    outputs: dict[_Identity, str] = field(default_factory=dict)

    def check(self, identity: _Identity) -> None:
        """Refuse this file if it is both read and written."""
        if identity in self.inputs and identity in self.outputs:
            source, target = printable(self.inputs[identity]), printable(self.outputs[identity])
            what = "this file" if source == target else f"{source}, which is the same file"
            raise InputError(
                f"cannot write {target}: the command reads {what}; choose another name"
            )


_record: ContextVar[_Record | None] = ContextVar("record", default=None)


@contextmanager
def inputs_protected() -> Iterator[None]:
    """Refuse, inside this block, to write any file that is read inside it."""
    token = _record.set(_Record())
    try:
        yield
    finally:
        _record.reset(token)


def record_input(path: FilePath) -> None:
    """Record that a file is read. Call this for a file that a library opens on our behalf."""
    record = _record.get()
    if record is not None and (identity := _identity(path)) is not None:
        record.inputs.setdefault(identity, os.fspath(path))
        record.check(identity)


def record_output(path: FilePath) -> None:
    """Record that a file is going to be written."""
    record = _record.get()
    if record is not None and (identity := _identity(path)) is not None:
        record.outputs.setdefault(identity, os.fspath(path))
        record.check(identity)


def read_bytes(path: FilePath, *, limited: bool = True) -> bytes:
    """Return the content of a user's file, and record that it was read.

    The size is checked against `limits.FILE_BYTES` unless `limited` is false. The message of an
    InputError does not name the file, so call this within `messages.at(path)`.
    """
    try:
        record_input(path)
        with open(path, "rb") as file:
            if not limited:
                return file.read()
            check_size(os.fstat(file.fileno()).st_size)
            return read_within_limit(file)
    except FileNotFoundError:
        raise InputError(f"no such file{_nearest_file(path)}") from None
    except OSError as error:
        raise InputError(f"cannot read: {error.strerror}") from None
    except UnicodeError:
        raise InputError("not a valid path") from None


def read_within_limit(stream: IO[bytes] | io.BufferedIOBase) -> bytes:
    """Return all of a stream of unknown length, or refuse it once it passes the limit on size."""
    data = io.BytesIO()
    while block := stream.read(_BLOCK_BYTES):
        check_size(data.tell() + len(block))
        data.write(block)
    return data.getvalue()


def check_size(size: int) -> None:
    """Refuse content of more than `limits.FILE_BYTES` bytes."""
    if size > limits.FILE_BYTES:
        raise InputError(f"the content is larger than {limits.FILE_BYTES // 10**6} MB, the limit")


def _identity(path: FilePath) -> _Identity | None:
    """Identify an existing regular file. A terminal or a pipe may be both read and written."""
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    # Some network file systems give every file the inode 0.
    inode = status.st_ino or hash(os.path.normcase(os.path.realpath(path)))
    return (status.st_dev, inode) if stat.S_ISREG(status.st_mode) else None


def _nearest_file(path: FilePath) -> str:
    """Return the end of a message that suggests a similar name from the same folder."""
    folder, name = os.path.split(path)
    try:
        return suggestion(name, sorted(os.listdir(folder or ".")))
    except OSError:
        return ""
