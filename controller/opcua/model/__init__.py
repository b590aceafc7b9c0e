"""What stands behind each node: units, meters, recipes and the server itself."""
