"""The MG80-PN: a PROFINET IO device around the unit model. It needs Linux and CAP_NET_RAW."""
