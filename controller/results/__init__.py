"""Stored results, their exports and their statistics."""
