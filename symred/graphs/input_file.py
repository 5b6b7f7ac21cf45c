"""From a path to the bytes that it means: unpacked, and down to one part. All files start here."""

import bz2
import gzip
import io
import lzma
import os
import re
import tarfile
import warnings
import zipfile
from collections.abc import Collection, Iterator
from contextlib import contextmanager

from symred.graphs.options import GraphOptions
from symred.support.errors import InputError
from symred.support.files import check_size, read_bytes, read_within_limit
from symred.support.messages import listed, printable, quoted, unknown

_COMPRESSED = (
    (re.compile(rb"\x1f\x8b"), "gzip", gzip.open),
    (re.compile(rb"BZh\d(?:1AY|\x17rE)"), "bzip2", bz2.open),
    (re.compile(rb"\xfd7zXZ"), "xz", lzma.open),
)
_DEEPEST = 4
#: What comes along in an archive, and is no data.
_EXTRAS = re.compile(
    r"(?:^|/)(?:__MACOSX/|\.[^/.]|readme|licen[sc]e|meta\.)|\.(?:md|pdf|png|jpe?g|html?)$", re.I
)


class InputFile:
    """A file's content. Parts of it are named after colons, as in `data.zip:edges.csv`."""

    def __init__(self, options: GraphOptions) -> None:
        self.options = options
        path, parts = options.path, list[str]()
        while not os.path.exists(path) and ":" in path:
            path, _, part = path.rpartition(":")
            parts.insert(0, part)
        self.name, self._parts = (path, parts) if os.path.isfile(path) else (options.path, [])
        self.data = read_bytes(self.name)
        #: Set for a workbook and for .npz, which are zip archives too.
        self.archive: zipfile.ZipFile | None = None
        for _ in range(_DEEPEST):
            if not self._unpack():
                return
        raise InputError("the file is packed too many times; unpack it first")

    @property
    def suffix(self) -> str:
        """Of the innermost name, in lower case."""
        return os.path.splitext(self.name)[1].lower()

    def names_one_of(self, names: Collection[str]) -> bool:
        """Whether the next part of the path is among these."""
        return bool(self._parts) and self._parts[0] in names

    def part(self, kind: str, names: Collection[str]) -> str | None:
        """The next part that the path names, if it names one."""
        if self._parts and self._parts[0] not in names:
            raise unknown(kind, self._parts[0], names)
        return self._parts.pop(0) if self._parts else None

    def choose(self, kind: str, names: Collection[str], likely: Collection[str]) -> str:
        """The part that the path names, or else the only likely one."""
        if (chosen := self.part(kind, names)) is not None:
            return chosen
        if not names:
            raise InputError(f"found no {kind} with data")
        first, *others = likely or names
        if others:
            example = quoted(f"{self.options.path}:{first}"[-60:])
            raise InputError(
                f"the {kind} could be any of {listed([first, *others])}; name it as in {example}"
            )
        if rest := [name for name in names if name != first]:
            self.options.note(
                f"took the {kind} {quoted(first)}, not {listed(rest)} (PATH:NAME chooses)"
            )
        return first

    def finish(self) -> None:
        """Refuse a part that the path names and the file does not have."""
        if self._parts:
            raise InputError(f"this file has no parts to choose {quoted(self._parts[0])} from")

    def _unpack(self) -> bool:
        packed = io.BytesIO(self.data)
        for mark, kind, opened in _COMPRESSED:
            if mark.match(self.data):
                with library_errors(kind), opened(packed) as stream:
                    self.data = read_within_limit(stream)
                self.name = re.sub(r"\.(gz|bz2|xz)$", "", self.name, flags=re.I)
                return True
        if self.data[257:263] in (b"ustar\0", b"ustar "):
            with library_errors("tar"), tarfile.open(fileobj=packed, mode="r:") as tar:
                self.name = self._member([entry.name for entry in tar if entry.isfile()])
                self.data = read_within_limit(tar.extractfile(self.name) or io.BytesIO())
            return True
        if not self.data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            return False
        with library_errors("zip, .npz or spreadsheet"):
            archive = zipfile.ZipFile(packed)
            names = [entry.filename for entry in archive.infolist() if not entry.is_dir()]
            if {"mimetype", "xl/workbook.bin"} & set(names):
                raise InputError(
                    "OpenDocument and .xlsb are not read; save the sheet as .xlsx or CSV"
                )
            if "xl/workbook.xml" in names or (names and all(n.endswith(".npy") for n in names)):
                # zipfile unpacks no more of a member than the size that it declares.
                check_size(sum(entry.file_size for entry in archive.infolist()))
                self.archive = archive
                return False
            self.name = self._member(names)
            self.data = read_within_limit(archive.open(self.name))
        return True

    def _member(self, names: list[str]) -> str:
        """In a connectome archive, the weights; or their lengths, where delays are wanted."""
        stem = "tract_lengths" if self.options.for_delays else "weights"
        usual = [n for n in names if re.fullmatch(rf"{stem}\.txt(\.bz2)?", os.path.basename(n))]
        return self.choose("file", names, usual or [n for n in names if not _EXTRAS.search(n)])


@contextmanager
def library_errors(kind: str) -> Iterator[None]:
    """A damaged file makes these readers raise almost any kind of exception."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"not a valid {kind} file: {printable(str(error)[:120])}") from None
