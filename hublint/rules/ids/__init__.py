"""Rules on the ids that say which forecast a row is."""
