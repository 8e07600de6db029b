"""The sizes past which input is refused. docs/reference/formats.md lists them."""

MAX_TASKS = 250_000
MAX_TASKS_WITH_ARCS = 20_000
MAX_STATIONS = 250_000
MAX_CREW = 100
MAX_PRODUCTS = 100
MAX_ARCS = 500_000
MAX_ADMISSIBLE = 1_000_000
MAX_ID_LENGTH = 1_000
MAX_FILE_BYTES = 32 * 2**20
MAX_UNPACKED_BYTES = 64 * 2**20
MAX_CELLS = 1_000_000
MAX_SHEET_ROWS = 260_000
MAX_COLUMNS = 1_000
MAX_NESTING = 32

# Together these keep every number in a result below the 4,300 digits that Python will print.
MAX_DIGITS = 100
MAX_SCALE_DIGITS = 600
MAX_RESULT_DIGITS = 4_000
