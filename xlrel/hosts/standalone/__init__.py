"""Workbooks that carry xlrel's core functions inside them, as named LAMBDAs. Start at `copies`."""
