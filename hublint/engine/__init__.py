"""Finds hubs and files, runs the rules on them, and turns their findings into diagnostics."""
