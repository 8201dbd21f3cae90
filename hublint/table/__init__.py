"""Tables as coded columns, and the array operations on them. Knows nothing of hubs or files."""
