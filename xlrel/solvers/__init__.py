"""Numerical methods: arrays in, arrays out.

A chain is held as its off-diagonal `rates` alone, rows being "from". Every diagonal is found as
a sum, so that no step subtracts and tiny results keep all their digits.
"""
