"""Zips as other programs write them, faults included."""

import io
import struct
import warnings
import zipfile


def zipped(members, method=zipfile.ZIP_DEFLATED):
    """The bytes of a zip of {name: bytes}, or of a list of such pairs. A name may be a ZipInfo."""
    buffer = io.BytesIO()
    with warnings.catch_warnings(action="ignore"), zipfile.ZipFile(buffer, "w", method) as archive:
        for name, content in members.items() if isinstance(members, dict) else members:
            archive.writestr(name, content)
    return buffer.getvalue()


def altered(data, name, **fields):
    """The zip, with fields of one member's entry in the directory overwritten."""
    places = {"flags": (8, "<H"), "method": (10, "<H"), "crc": (16, "<I"), "size": (24, "<I")}
    data = bytearray(data)
    entry = data.rindex(name.encode()) - 46
    assert data[entry : entry + 4] == b"PK\x01\x02"
    for field, value in fields.items():
        offset, layout = places[field]
        struct.pack_into(layout, data, entry + offset, value)
    return bytes(data)


def link(name):
    entry = zipfile.ZipInfo(name)
    entry.external_attr = 0o120777 << 16
    return entry
