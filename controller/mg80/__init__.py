"""The driver for Magnescale MG80 units."""
