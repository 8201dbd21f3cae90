"""What is staged or changed, and the hooks that check it."""
