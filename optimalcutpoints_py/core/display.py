"""Text and HTML views of results."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from html import escape

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.errors import quoted


@dataclass(frozen=True, repr=False)
class Summary:
    """A report that shows as text in a terminal and as HTML in a notebook."""

    text: str
    # Rendering costs more than most fits, so a function may stand in until it is needed.
    _html: str | Callable[[], str]

    @property
    def html(self) -> str:
        return self._html() if callable(self._html) else self._html

    def __repr__(self) -> str:
        return self.text

    def _repr_html_(self) -> str:
        return self.html


class Reportable:
    """Mixin: a result with a ``summary()`` shows it at the prompt and in notebooks."""

    def summary(self) -> Summary:
        """Report the result in full."""
        raise NotImplementedError

    def __repr__(self) -> str:
        return self.summary().text

    def _repr_html_(self) -> str:
        return self.summary().html


def _number(value: float) -> str:
    return f"{value:.7g}"


def html_table(frame: pd.DataFrame) -> str:
    """Render a table with every name escaped. Unlabelled rows show no index."""
    labelled = not isinstance(frame.index, pd.RangeIndex)
    with pd.option_context("display.max_colwidth", None):
        return frame.to_html(float_format=_number, na_rep="", border=0, index=labelled, escape=True)


def html_report(title: str, blocks: Iterable[str | pd.DataFrame]) -> str:
    """Render a heading, then paragraphs and tables. ``tex2jax_ignore`` keeps ``$`` literal."""
    parts = [
        f"<p>{escape(block)}</p>" if isinstance(block, str) else html_table(block)
        for block in blocks
    ]
    heading = f"<h4>{escape(title)}</h4>"
    return "\n".join(['<div class="tex2jax_ignore mathjax_ignore">', heading, *parts, "</div>"])


def report(title: str, *blocks: str | pd.DataFrame) -> Summary:
    """Build a summary from a title, sentences and tables."""
    parts = [
        block
        if isinstance(block, str)
        else block.to_string(
            float_format=_number, na_rep="", index=not isinstance(block.index, pd.RangeIndex)
        )
        for block in blocks
    ]
    return Summary("\n\n".join([title, *parts]), partial(html_report, title, blocks))


def call_text(function: str, arguments: Mapping[str, object]) -> str:
    """Write a call for the ``Call:`` line, with tables and arrays shown by their size."""
    return f"{function}({', '.join(f'{k}={_argument(v)}' for k, v in arguments.items())})"


def _argument(value: object) -> str:
    if getattr(value, "shape", ()):
        return f"<{type(value).__name__} of {len(value):,} rows>"  # type: ignore[arg-type]
    if isinstance(value, list | tuple | range):
        if len(value) > 50:
            return f"<{len(value):,} values>"
        return f"[{', '.join(_argument(item) for item in value)}]"
    if isinstance(value, Mapping):
        return f"{{{', '.join(f'{k!r}: {_argument(v)}' for k, v in value.items())}}}"
    if callable(value):
        return str(getattr(value, "__name__", type(value).__name__))
    return quoted(value) if isinstance(value, np.generic) else repr(value)
