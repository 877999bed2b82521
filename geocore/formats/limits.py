"""The largest input that is read."""

MOST_BYTES = 60_000_000
MOST_ROWS = 1_000_000
MOST_COLUMNS = 200
