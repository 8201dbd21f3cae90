"""Rules on target data alone. Every check imports these modules, so they import their subjects only for typing."""
