"""Runs the rules: over a file, over many files, and over a buffer that is being edited."""
