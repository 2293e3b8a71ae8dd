"""The classroom workbooks."""

from .catalogue import WORKBOOKS, write_examples

__all__ = ["WORKBOOKS", "write_examples"]
