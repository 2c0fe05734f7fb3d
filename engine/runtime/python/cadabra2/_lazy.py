"""Predefined names that are imported on first use: SymPy alone takes half a second."""

from __future__ import annotations

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import ModuleType
    from typing import Any
else:
    ModuleType = type(sys)


class Lazy:
    """Stands for a module, or for a function or class in one."""

    def __init__(self, module: str, name: str | None = None) -> None:
        vars(self)["_origin"] = module, name

    def _load(self) -> Any:
        module, name = self._origin
        __import__(module)
        return getattr(sys.modules[module], name) if name else sys.modules[module]

    def __getattr__(self, name: str) -> Any:
        return getattr(self._load(), name)

    def __setattr__(self, name: str, value: object) -> None:
        setattr(self._load(), name, value)

    def __call__(self, *arguments: object, **keywords: object) -> Any:
        return self._load()(*arguments, **keywords)

    def __instancecheck__(self, instance: object) -> bool:
        return isinstance(instance, self._load())

    def __subclasscheck__(self, kind: type) -> bool:
        return issubclass(kind, self._load())

    def __or__(self, other: object) -> Any:
        return self._load() | other

    def __ror__(self, other: object) -> Any:
        return other | self._load()

    def __mro_entries__(self, bases: object) -> tuple[type]:
        return (self._load(),)

    @property
    def __doc__(self) -> Any:  # type: ignore[override]
        return self._load().__doc__

    def __dir__(self) -> list[str]:
        return dir(self._load())

    def __repr__(self) -> str:
        return repr(self._load())


class SteadyPackage(ModuleType):
    """Gains no name when a part of it is loaded, as a script may be going through its names."""

    def __setattr__(self, name: str, value: object) -> None:
        if sys.modules.get(f"{self.__name__}.{name}", self) is not value:
            super().__setattr__(name, value)

    def __getattr__(self, name: str) -> Any:
        if part := sys.modules.get(f"{self.__name__}.{name}"):
            return part
        raise AttributeError(f"module '{self.__name__}' has no attribute '{name}'")
