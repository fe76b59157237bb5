"""One description of a result, shown as text at the prompt and as a table in a notebook."""

from collections.abc import Sequence
from html import escape

MOST_ROWS = 40


class Displayed:
    def _caption(self) -> str:
        raise NotImplementedError

    def _rows(self) -> Sequence[Sequence[str]]:
        """The first row has the heads."""
        raise NotImplementedError

    def _shown(self) -> tuple[Sequence[Sequence[str]], str]:
        rows = self._rows()
        hidden = len(rows) - 1 - MOST_ROWS
        return (rows[: MOST_ROWS + 1] if len(rows) > 1 else []), (f"and {hidden} more" if hidden > 0 else "")

    def __repr__(self) -> str:
        rows, more = self._shown()
        widths = [max(map(len, column)) for column in zip(*rows)]
        lines = ["  ".join(cell.ljust(width) for cell, width in zip(row, widths)).rstrip() for row in rows]
        return "\n".join(line for line in (self._caption(), *lines, more) if line)

    def _repr_html_(self) -> str:
        rows, more = self._shown()
        table = "".join(
            "<tr>" + "".join(f'<{tag} style="text-align:left">{escape(cell)}</{tag}>' for cell in row) + "</tr>"
            for tag, row in zip(["th", *["td"] * MOST_ROWS], rows)
        )
        # The class keeps MathJax from taking a user's dollar signs for mathematics.
        return f'<div class="tex2jax_ignore"><p>{escape(self._caption())}</p><table>{table}</table>{more}</div>'
