"""Store-and-forward of results to PostgreSQL and MQTT."""
