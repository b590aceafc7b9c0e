"""The running plant, and the one thing that the outward faces talk to."""
