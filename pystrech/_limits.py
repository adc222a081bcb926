"""The stated limits on input; docs/python.md lists them."""

MIN_ROWS = 2
MAX_ROWS = 10_000_000
MAX_COLUMNS = 1_000
MAX_CELLS = 200_000_000
# A larger target overflows when it is squared.
MAX_TARGET = 1e150

# The MINLP has a variable for each row and node, and the nodes double with each level.
MAX_MINLP_ROWS = 1_000
MAX_MINLP_DEPTH = 6

MAX_FORMULA_LENGTH = 10_000
MAX_FORMULA_DEPTH = 100
MAX_FUNCTIONS = 32
# In nodes, with the functions that it calls written out.
MAX_FUNCTION_SIZE = 200
MAX_MODEL_BYTES = 50_000_000

MAX_GROUPS = 10_000
MAX_UNIT_LENGTH = 200
MAX_UNIT_POWER = 24

MAX_JOBS = 1_024
MAX_SUGGESTIONS = 1_000
MAX_SAMPLE_ROWS = 1_000
