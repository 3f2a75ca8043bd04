"""Bounds that keep a mistaken input from exhausting the machine. Listed for users in docs/file-formats.md."""

MEGABYTE = 1024 * 1024
UPLOAD_BYTES = 50 * MEGABYTE
UNPACKED_BYTES = 200 * MEGABYTE
FISH = 500_000
CELLS = 15_000_000
COLUMNS = 1_000
FILES = 200
TABLE_ROWS = 50_000
STRATA = 50
OCCASIONS = 100
CLASSES = 500
DRAWS = 20_000
COUNT = 1_000_000_000
