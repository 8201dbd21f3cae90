"""One module for each feature of the protocol."""
