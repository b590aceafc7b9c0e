"""What the page's server grants, so that no browser can wear out the controller."""

CONNECTIONS = 256
SESSIONS = 500
SESSIONS_PER_USER = 50
SESSION_SECONDS = 16 * 3600.0
"""Two shifts."""
SESSION_IDLE_SECONDS = 3600.0
BODY_BYTES = 64 * 1024
DOWNLOADS = 4
RECEIVE_SECONDS = 15.0
"""For a TLS handshake, a request's head, its body, and a connection that stands idle."""
SEND_SECONDS = 30.0
"""For a browser to take an answer, or one piece of a download."""
REQUEST_AGE_SECONDS = 5.0
"""A request that was held up for longer is not carried out: another part may be in the fixture by now."""
