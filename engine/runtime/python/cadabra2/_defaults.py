"""What `cadabra2_defaults` gives, and what importing it does."""

from __future__ import annotations

import os
import sys

import _cdbls

from . import _importing
from ._display import Console, Server
from ._stored import Printable

# As in Cadabra, the importer chooses its kernel itself.
_names = {name: value for name, value in _importing.PREDEFINED.items() if name != "__cdbkernel__"}
_names.update(Console=Console, Server=Server)
globals().update(_names)
__all__ = list(_names)

_usual_hook = sys.displayhook


def _show_at_prompt(value: object) -> None:
    if isinstance(value, Printable):
        vars(sys.modules["builtins"])["_"] = value
        print(value)
    else:
        _usual_hook(value)


if _cdbls.is_package:
    _importing.install()
    sys.displayhook = _show_at_prompt
    if os.getcwd() not in sys.path:
        sys.path.append(os.getcwd())
