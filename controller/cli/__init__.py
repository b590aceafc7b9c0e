"""The gaugectl command: parses arguments, builds the parts and prints."""
