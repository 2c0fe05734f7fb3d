"""The standard packages of Cadabra."""
