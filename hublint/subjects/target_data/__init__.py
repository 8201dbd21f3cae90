"""A hub's time series and oracle output. Only a maintainer's check imports this."""
