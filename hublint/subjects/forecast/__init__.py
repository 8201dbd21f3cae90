"""A table read against its round, and the analyses that several rules share."""
