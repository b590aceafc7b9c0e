"""Meters: profiles that describe them, the lines that they share, and their points as readings."""
