"""Rules on a submission as a file: its name, how it was saved, its columns and the shape of its rows."""
