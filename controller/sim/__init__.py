"""Simulated devices on real sockets. They share no codec with the drivers, so that one mistake cannot hide itself."""
