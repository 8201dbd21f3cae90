"""Sizes past which hublint refuses a file rather than exhaust the machine. docs/limits.md states them."""

MIB = 1024 * 1024

ROWS = 200_000_000
COLUMNS = 200
DISTINCT_IDS = 1_000_000
LINE_BYTES = MIB
CSV_BYTES = 2048 * MIB
UNPACKED_BYTES = 1024 * MIB
QUOTED_LINES = 20
CONFIG_BYTES = 64 * MIB
YAML_BYTES = MIB
NESTING = 50
YAML_NODES = 50_000
TEMPLATE_ROWS = 30_000_000
