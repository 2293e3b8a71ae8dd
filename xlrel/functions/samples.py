"""The models that function examples use, from NPTEL's Introduction to Reliability Engineering."""

from ..cells.values import Grid

# Lecture 25: a standby computer, not repaired once both units are down.
STANDBY: Grid = [[0.0, 0.0005, 0.0], [0.1, 0.0, 0.002], [0.0, 0.0, 0.0]]

# Lecture 39: a standby system with one repair crew.
REPAIRED: Grid = [
    ["From", "To", "Rate", "To failed"],
    ["Both up", "One up", 0.002, None],
    ["One up", "Both up", 0.01, None],
    ["One up", "Down", 0.001, "x"],
    ["Down", "One up", 0.01, None],
]

JUMPS: Grid = [[0.0, 1.0, 0.0], [0.9, 0.0, 0.1], [0.0, 1.0, 0.0]]
