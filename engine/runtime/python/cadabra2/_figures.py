"""Figures of matplotlib and plots of SymPy, saved as pictures."""

from __future__ import annotations

import io
import os
import sys

from . import _requests, _tracing

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def show_figure(figure: Any) -> None:
    image = io.BytesIO()
    figure.savefig(image, format="png")
    path = os.path.abspath(_requests.save_figure(image.getvalue()))
    if _tracing.takes_displays():
        _requests.figure(_tracing.current_line() or 1, path)
    else:
        print(f"Figure saved as {path}")


def show_plot(plot: Any) -> None:
    """SymPy has shown a plot already, unless it was made with `show=False`."""
    # Each version of SymPy keeps what it has drawn under another name.
    if not any(vars(plot).get(name) for name in ("_fig", "fig", "_backend")):
        plot.show()


def take_over_showing() -> None:
    """Once `pyplot` is imported: its `show` reports the open figures, and opens no window."""
    pyplot: Any = sys.modules["matplotlib.pyplot"]

    def show(*_arguments: object, **_keywords: object) -> None:
        for number in pyplot.get_fignums():
            show_figure(pyplot.figure(number))
        pyplot.close("all")

    def show_one(figure: Any, warn: bool = True) -> None:
        show_figure(figure)
        pyplot.close(figure)

    pyplot.show = show
    pyplot.Figure.show = show_one
