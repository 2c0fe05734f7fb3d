"""Empty, as in Cadabra."""
