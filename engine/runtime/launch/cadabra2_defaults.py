"""The names that a Cadabra file starts with. Importing this lets `import` find Cadabra files."""

from cadabra2._defaults import *  # noqa: F403
