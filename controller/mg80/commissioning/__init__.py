"""Backing up, comparing and restoring a unit's parameters, and checking a real unit against our assumptions."""
