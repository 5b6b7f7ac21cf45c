"""From a path to the bytes that it means: unpacked, and narrowed to one part of the file.

A path may name parts after colons, as in `data.zip:subjects.mat:SC:3`. Each reader in turn takes
the next of them: here the member of the archive, and later the variable and its slice.
"""

import io
import os
import re
import tarfile
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from functools import partial

from symred.graphs.compression import compression_of, decompressed
from symred.graphs.libraries import library_errors
from symred.graphs.options import GraphOptions
from symred.graphs.zip_archive import ZipArchive
from symred.support.errors import InputError
from symred.support.files import read_bytes, read_within_limit
from symred.support.messages import listed, quoted, unknown

#: Every .xlsx file has this member.
WORKBOOK_MEMBER = "xl/workbook.xml"

#: Layers of packing, the content included. A .gz in a .tar.bz2 needs four, and an archive can be
#: made to contain itself.
_MOST_LAYERS = 4
#: A tar file has one of these marks within the header of its first member.
_TAR_MARKS = (b"ustar\0", b"ustar ")
_TAR_MARK_START = 257
#: A zip file starts with its first member or, if it is empty, with its closing record.
_ZIP_MARKS = (b"PK\x03\x04", b"PK\x05\x06")
#: Files that come along in an archive, and are not data.
_NOT_DATA = re.compile(
    r"(?:^|/)(?:__MACOSX/|\.[^/.]|readme|licen[sc]e|meta\.)|\.(?:md|pdf|png|jpe?g|html?)$", re.I
)


class InputFile:
    """The unpacked content of the file at `options.path`.

    Attributes
    ----------
    name : str
        The name of the innermost file.
    data : bytes
        Its content.
    members : dict of str to bytes
        The parts of a workbook or a .npz file, which are zip archives. Empty for other files.
    """

    def __init__(self, options: GraphOptions) -> None:
        self.options = options
        self.name, self._parts = _split_parts(options.path)
        self.data = read_bytes(self.name)
        self.members: dict[str, bytes] = {}
        #: Reads another file from the place that `name` is in: the disk or the innermost archive.
        self._read_nearby: Callable[[str], bytes | None] = _file_content
        for _ in range(_MOST_LAYERS):
            if not self._unpack_one_layer():
                return
        raise InputError("the file is packed too many times; unpack it first")

    @property
    def suffix(self) -> str:
        """The suffix of the innermost name, in lower case."""
        return os.path.splitext(self.name)[1].lower()

    def sibling(self, name: str) -> bytes | None:
        """Return the content of a file beside this one, in the same archive or folder."""
        return self._read_nearby(self.name.removesuffix(os.path.basename(self.name)) + name)

    def names_one_of(self, names: Collection[str]) -> bool:
        """Return whether the next part that the path names is among these."""
        return bool(self._parts) and self._parts[0] in names

    def part(self, kind: str, names: Collection[str]) -> str | None:
        """Take the next part that the path names, if there is one. It must be among `names`.

        `kind` says what such a part is called, as "sheet" does.
        """
        if self._parts and self._parts[0] not in names:
            raise unknown(kind, self._parts[0], names)
        return self._parts.pop(0) if self._parts else None

    def choose(self, kind: str, names: Collection[str], likely: Collection[str]) -> str:
        """Take the part that the path names, or else the only one of `names` that is `likely`."""
        if (chosen := self.part(kind, names)) is not None:
            return chosen
        if not names:
            raise InputError(f"found no {kind} with data")
        first, *others = likely or names
        if others:
            raise InputError(
                f"the {kind} could be any of {listed([first, *others])}; "
                f"name it as in {self.example_path(first)}"
            )
        if rest := [name for name in names if name != first]:
            self.options.note(
                f"took the {kind} {quoted(first)}, not {listed(rest)} (PATH:NAME chooses)"
            )
        return first

    def example_path(self, part: str) -> str:
        """Return, for a message, how a path names this part. Folders are left out."""
        return quoted(f"{os.path.basename(self.options.path)}:{part}")

    def finish(self) -> None:
        """Refuse a part that the path names and that no reader has taken."""
        if self._parts:
            raise InputError(f"this file has no parts to choose {quoted(self._parts[0])} from")

    def _unpack_one_layer(self) -> bool:
        """Replace the data with what is packed in them, and return whether anything was."""
        if (method := compression_of(self.data)) is not None:
            self.data = decompressed(self.data, method)
            self.name = re.sub(r"\.(gz|bz2|xz)$", "", self.name, flags=re.I)
            return True
        if self.data.startswith(_TAR_MARKS, _TAR_MARK_START):
            self._unpack_tar()
            return True
        return self.data.startswith(_ZIP_MARKS) and self._unpack_zip()

    def _unpack_tar(self) -> None:
        """Take one member of a tar archive."""
        with _opened_tar(self.data) as tar:
            names = [entry.name for entry in tar if entry.isfile()]
        self.name = self._choose_member(names)
        read = partial(_tar_member, self.data)
        self.data = read(self.name)
        self._read_nearby = lambda name: read(name) if name in names else None

    def _unpack_zip(self) -> bool:
        """Take one member of an archive. A workbook or a .npz file is kept whole instead."""
        archive = ZipArchive(self.data)
        names = archive.names
        if "mimetype" in names or "xl/workbook.bin" in names:
            raise InputError("OpenDocument and .xlsb are not read; save the sheet as .xlsx or CSV")
        if WORKBOOK_MEMBER in names or (names and all(name.endswith(".npy") for name in names)):
            self.members = archive.read_all()
            return False
        self.name = self._choose_member(names)
        self.data = archive.read(self.name)
        self._read_nearby = lambda name: archive.read(name) if name in names else None
        return True

    def _choose_member(self, names: list[str]) -> str:
        """Choose the file of an archive that holds the graph."""
        # The Virtual Brain and Netzschleuder each give their files fixed names.
        stem = "tract_lengths" if self.options.for_delays else "weights"
        base_names = {name: os.path.basename(name) for name in names}
        usual = {f"{stem}.txt", f"{stem}.txt.bz2"}
        if "gprops.csv" in base_names.values():
            usual.add("edges.csv")
        likely = [name for name in names if base_names[name] in usual]
        return self.choose("file", names, likely or [n for n in names if not _NOT_DATA.search(n)])


def _file_content(path: str) -> bytes | None:
    return read_bytes(path) if os.path.isfile(path) else None


@contextmanager
def _opened_tar(data: bytes) -> Iterator[tarfile.TarFile]:
    with library_errors("tar"), tarfile.open(fileobj=io.BytesIO(data), mode="r:") as tar:
        yield tar


def _tar_member(data: bytes, name: str) -> bytes:
    with _opened_tar(data) as tar:
        return read_within_limit(tar.extractfile(name) or io.BytesIO())


def _split_parts(path: str) -> tuple[str, list[str]]:
    """Split a path into an existing file and the parts after it. A file's name may hold colons."""
    file, parts = path, list[str]()
    while not os.path.exists(file) and ":" in file:
        file, _, part = file.rpartition(":")
        parts.insert(0, part)
    return (file, parts) if os.path.isfile(file) else (path, [])
