"""gaugectl. The public Python interface is what this file exports; every other name may change."""

__version__ = "1.0.0"

__all__ = ["__version__"]
