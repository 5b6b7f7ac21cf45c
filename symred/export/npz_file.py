"""Write `.npz` archives that open without pickles, and have the same bytes each time."""

import io
import zipfile
from collections.abc import Mapping

import numpy as np


def npz_bytes(arrays: Mapping[str, object]) -> bytes:
    """Return an archive with these values as its arrays."""
    buffer = io.BytesIO()
    # `numpy.savez` would stamp each member with the time.
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, array in arrays.items():
            member = zipfile.ZipInfo(f"{name}.npy")
            member.create_system = 0
            with archive.open(member, "w", force_zip64=True) as file:
                np.save(file, np.asarray(array, order="C"), allow_pickle=False)
    return buffer.getvalue()
