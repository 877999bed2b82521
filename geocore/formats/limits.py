"""The largest files and values."""

MOST_BYTES = 60_000_000
MOST_PROJECT_BYTES = 400_000_000  # it may hold several files, each a third larger than it was
MOST_DRAWING_BYTES = 150_000_000  # of all the drawings of a job, unpacked
MOST_FILES = 1000
MOST_VERTICES = 6_000_000
MOST_ROWS = 1_000_000
MOST_COLUMNS = 200
MOST_GRID_VALUES = 25_000_000
MOST_SUBGRIDS = 1000
MOST_NODES = 1_100_000  # of a grid that is written
HIGHEST, LARGEST_GEOID = 12_000, 120  # metres, up or down, of any height on Earth and of any N
