"""What each spelling of an id means."""
