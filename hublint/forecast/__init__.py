"""A submission read against its hub: the subjects that rules examine, and what is worked out once for all."""
