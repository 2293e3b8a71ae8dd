"""LibreOffice Calc. The files in extension/ run in its own Python, which has no numpy."""
