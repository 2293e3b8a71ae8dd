"""Models of standard systems, from their units' rates."""

from .builders import degraded, k_of_n, load_sharing, parallel, series, standby

__all__ = ["degraded", "k_of_n", "load_sharing", "parallel", "series", "standby"]
