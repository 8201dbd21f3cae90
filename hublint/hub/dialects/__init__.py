"""Loaders that turn each family of hub config into the one model."""
