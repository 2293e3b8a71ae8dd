"""The command line: arguments, printing and exit status."""

from .app import main

__all__ = ["main"]
