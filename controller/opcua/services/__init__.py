"""The attribute, view and method services."""
