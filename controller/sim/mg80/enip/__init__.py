"""The MG80-EI: an EtherNet/IP adapter around the unit model."""
