"""Warnings on forecasts that are well formed and very likely wrong."""
