"""Applies the edits that rules propose, and writes the result without ever risking the original."""
