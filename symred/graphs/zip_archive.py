"""Unpack zip archives without letting a small file fill the memory.

`zipfile` bounds its work only for the usual method, deflate, and only if it is asked for one block
at a time. It unpacks bzip2 and LZMA whole, whatever size the archive declares. So members are
unpacked here, and libraries that want an archive get a copy without compression.
"""

import io
import struct
import zipfile
import zlib
from collections.abc import Mapping

from symred.graphs.compression import decompressed
from symred.graphs.libraries import damaged, library_errors
from symred.support.errors import InputError
from symred.support.files import check_size, read_within_limit
from symred.support.messages import quoted

#: What messages call the file, since all three are zip archives.
_KIND = "zip, .npz or spreadsheet"
#: A member's own header: 26 bytes, and then the lengths of the two fields that precede its data.
_LOCAL_HEADER = struct.Struct("<26xHH")
#: Bits of a member's flags.
_ENCRYPTED = 1
_HAS_LZMA_END_MARK = 2


class ZipArchive:
    """The members of a zip archive, which are unpacked on request."""

    def __init__(self, data: bytes) -> None:
        self._data = data
        with library_errors(_KIND):
            self._archive = zipfile.ZipFile(io.BytesIO(data))
        self._entries = {e.filename: e for e in self._archive.infolist() if not e.is_dir()}
        self.names = list(self._entries)

    def read(self, name: str) -> bytes:
        """Return the content of one member."""
        entry = self._entries[name]
        check_size(entry.file_size)
        if entry.flag_bits & _ENCRYPTED:
            raise InputError(f"{quoted(name)} is protected by a password; unpack it first")
        if entry.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            with library_errors(_KIND), self._archive.open(entry) as stream:
                return read_within_limit(stream)
        content = self._unpack(entry)
        if len(content) != entry.file_size or zlib.crc32(content) != entry.CRC:
            raise damaged(_KIND, f"the checksum of {quoted(name)} is wrong")
        return content

    def read_all(self) -> dict[str, bytes]:
        """Return the content of every member. The limit on size holds for their sum."""
        check_size(sum(entry.file_size for entry in self._entries.values()))
        return {name: self.read(name) for name in self.names}

    def _unpack(self, entry: zipfile.ZipInfo) -> bytes:
        """Unpack a member that is packed with bzip2 or LZMA, one block at a time."""
        with library_errors(_KIND):
            lengths = _LOCAL_HEADER.unpack_from(self._data, entry.header_offset)
        start = entry.header_offset + _LOCAL_HEADER.size + sum(lengths)
        packed = self._data[start : start + entry.compress_size]
        if entry.compress_type == zipfile.ZIP_BZIP2:
            return decompressed(packed, "bzip2")
        if entry.compress_type == zipfile.ZIP_LZMA:
            # In a zip, 4 bytes of version precede 5 of settings. In a .lzma file, the settings
            # come first and the size follows, or -1 if the data end in a mark.
            size = -1 if entry.flag_bits & _HAS_LZMA_END_MARK else entry.file_size
            return decompressed(packed[4:9] + struct.pack("<q", size) + packed[9:], "xz")
        raise InputError(
            f"{quoted(entry.filename)} is packed by a method that is not read; unpack it first"
        )


def without_compression(members: Mapping[str, bytes]) -> io.BytesIO:
    """Return an archive of these members that a library can safely open."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    buffer.seek(0)
    return buffer
