"""The driver for Magnescale MG80 units, on EtherNet/IP and PROFINET."""
