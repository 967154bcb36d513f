"""The largest input that is accepted. docs/limits.md gives the reasons."""

MAX_FILE_BYTES = 64 * 2**20
MAX_NESTING = 64
MAX_STATIONS = 20_000
MAX_STATIONS_WITH_CHART = 5_000
MAX_SHORE_VERTICES = 500_000
MAX_EXTENT_M = 1_000_000.0
MAX_COORDINATE_M = 1e9
