"""State diagrams, drawn as native shapes so that they stay sharp and any alphabet shows."""

from .drawing import MOST_STATES, Diagram, draw

__all__ = ["MOST_STATES", "Diagram", "draw"]
