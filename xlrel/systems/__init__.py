"""Models of standard systems, from their units' rates."""

from .builders import degraded, k_of_n, load_sharing, parallel, series, standby
from .voting import VotingGroup, voting_group

__all__ = [
    "VotingGroup",
    "degraded",
    "k_of_n",
    "load_sharing",
    "parallel",
    "series",
    "standby",
    "voting_group",
]
