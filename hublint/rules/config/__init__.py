"""Rules on a hubverse config. Every check imports these modules, so they import their subjects only for typing."""
