"""State diagrams, drawn as native shapes so that they stay sharp and any alphabet shows."""

from .drawing import Diagram, draw

__all__ = ["Diagram", "draw"]
