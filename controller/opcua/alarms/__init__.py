"""Events and their filters, and the station's alarms as OPC UA conditions."""
