"""The OPC UA face of a station."""
