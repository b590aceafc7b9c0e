"""The PROFINET process: one for each interface, started by the controller and never imported by it.

It is apart for two reasons. A busy controller must not delay the cycle, and profinet-py is under the GPL.
"""
