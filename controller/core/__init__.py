"""What every layer shares: lengths, readings, errors and the reading of users' files."""
