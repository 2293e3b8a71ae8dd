"""Carries values between a spreadsheet and the registry of functions."""
