"""A forecast's numbers in brief, beside observations and other forecasts: what the plausibility rules examine."""
