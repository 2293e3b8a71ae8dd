"""Finds a model's cells in the files that people have: CSV, TSV and xlsx."""

from .files import Source, load, read_source

__all__ = ["Source", "load", "read_source"]
