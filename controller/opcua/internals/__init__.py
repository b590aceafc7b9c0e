"""Everything that reaches into asyncua's internals. Each module says why."""
