"""From bytes to a table, or a YAML document, with source positions."""
