"""A hub's observations, read for comparing forecasts with them. Their own faults are not a team's concern."""
