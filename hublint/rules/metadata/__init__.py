"""Rules on a model's metadata file."""
