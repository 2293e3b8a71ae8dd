"""Cell values to models, states and times; and results back to cell values."""
