"""Rules on samples: their ids, their number, and which rows belong together."""
