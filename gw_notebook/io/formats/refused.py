"""Formats that are known but not read, and how to convert each."""

from __future__ import annotations

from ..source import Source

PICKLES = (".pkl", ".pickle", ".gpickle", ".joblib", ".pt")
OTHER_PROGRAMS = (".xls", ".ods", ".rds", ".rda", ".rdata", ".h5", ".hdf5", ".parquet", ".gephi")


def refusal(source: Source) -> str | None:
    """What to say, if the file is in such a format. It is asked before any reader."""
    data, suffix = source.data, source.suffix
    if suffix in PICKLES or data[:2] in (b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05"):
        return (
            "it is a pickle, which can run code and so is never loaded. Save it as .npy or GraphML."
        )
    if suffix in (".adjlist", ".adj"):
        return "adjacency lists cannot be read. Use networkx's read_adjlist."
    if suffix in OTHER_PROGRAMS and b"\0" in data[:2000]:
        return f"{suffix} files cannot be read. Export it as CSV, xlsx or GraphML."
    return None
