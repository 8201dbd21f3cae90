"""The language server: one module for each feature of the protocol."""
