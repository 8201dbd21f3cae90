"""A team's clone of a hub: what in it is new work, and the hooks that check it."""
