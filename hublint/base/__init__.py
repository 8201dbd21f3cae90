"""The vocabulary that every layer shares: diagnostics, errors, limits, dates, numbers and wording."""
