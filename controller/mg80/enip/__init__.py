"""The MG80-EI's carrier: EtherNet/IP explicit messages through pycomm3, and class-1 I/O."""
