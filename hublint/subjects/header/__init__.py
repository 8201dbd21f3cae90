"""A file's column names, held against the round's."""
