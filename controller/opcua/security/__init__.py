"""The server's front door: connections, certificates, sessions and limits. Services see only what it lets in."""
