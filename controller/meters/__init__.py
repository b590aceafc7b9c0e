"""The drivers for Modbus and Shinko meters."""
