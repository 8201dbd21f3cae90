"""Templates: the rows of a submission without their values, and metadata without its answers."""
