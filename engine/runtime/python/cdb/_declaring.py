"""Declarations that a package makes for everyone."""

import cadabra2
from cadabra2 import Ex

# Whatever scope the script is in when it imports the package.
from cadabra2 import __cdbkernel__ as __cdbkernel__


def declare(name: str, objects: str, arguments: str = "") -> None:
    getattr(cadabra2, name)(Ex(objects), Ex(arguments))


def parse(text: str) -> Ex:
    """Reads maths under those declarations."""
    return Ex(text)
