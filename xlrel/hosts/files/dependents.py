"""Which formulas rest on which cells."""

from collections.abc import Mapping

import numpy as np

from .references import Address, Area


def dependents(
    origins: Mapping[Address, Area],
    reads: Mapping[Address, list[Area]],
    extents: Mapping[Address, Area],
) -> dict[Address, Address]:
    """Each formula that reads one of the origins, however indirectly, with that origin."""
    readers = [reader for reader, areas in reads.items() for _ in areas]
    if not origins or not readers:
        return {}
    areas = [area for areas in reads.values() for area in areas]
    numbers = {sheet: number for number, sheet in enumerate({area.sheet for area in areas})}
    sheet, top, left, bottom, right = np.array([(numbers[a.sheet], *a[1:]) for a in areas]).T
    found: dict[Address, Address] = {}
    waiting = list(origins.items())
    while waiting:
        origin, area = waiting.pop()
        hit = (sheet == numbers.get(area.sheet, -1)) & (top <= area.bottom) & (bottom >= area.top)
        for index in np.flatnonzero(hit & (left <= area.right) & (right >= area.left)):
            reader = readers[index]
            if reader not in found and reader not in origins:
                found[reader] = origin
                waiting.append((origin, extents.get(reader, reader.area())))
    return found
