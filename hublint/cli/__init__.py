"""The command line, one module for each command. Only the module of the chosen command is imported."""
