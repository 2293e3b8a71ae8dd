"""A model's summary, and one workbook that compares many models."""

from .batch import Report, report

__all__ = ["Report", "report"]
