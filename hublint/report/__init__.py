"""A submission and its findings as one web page."""
