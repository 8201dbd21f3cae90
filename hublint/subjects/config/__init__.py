"""A file of a hubverse config, and the format that it must have. Only a maintainer's check imports this."""
