"""The recipe language and its runner."""
