"""Named states, their rates, and the measures of a reliability model."""

from .model import Model

__all__ = ["Model"]
