"""Rules on a forecast's numbers."""
