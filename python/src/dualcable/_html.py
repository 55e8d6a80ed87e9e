"""What Jupyter shows. It takes its colours from the notebook."""

import math
from collections.abc import Iterable, Sequence
from html import escape

import numpy as np

from dualcable._engine import Array

MOST_ROWS = 60
WIDTH, HEIGHT = 300, 40


class Markup(str):
    """Text that is HTML already."""


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> Markup:
    listed = list(rows)
    lines = ["".join(f"<th>{escape(name)}</th>" for name in header)]
    lines += ["".join(f"<td>{_shown(cell)}</td>" for cell in row) for row in listed[:MOST_ROWS]]
    if len(listed) > MOST_ROWS:
        lines.append(f"<td>and {len(listed) - MOST_ROWS} more</td>")
    body = "".join(f"<tr>{line}</tr>" for line in lines)
    return Markup(f"<table>{body}</table>" if listed else "")


def page(title: str, *parts: str) -> str:
    """A heading, then tables and paragraphs."""
    body = "".join(each if isinstance(each, Markup) else f"<p>{escape(each)}</p>" for each in parts)
    return f"<div><p><b>{escape(title)}</b></p>{body}</div>"


def sparkline(values: Array) -> Markup:
    """Each pixel column has its least and greatest value, so that no spike is lost."""
    columns = np.array_split(values, min(WIDTH, len(values)))
    low, span = values.min(), np.ptp(values) or 1.0
    points = " ".join(
        f"{WIDTH * i / len(columns):.0f},{1 + (HEIGHT - 2) * (1 - (y - low) / span):.1f}"
        for i, column in enumerate(columns)
        for y in (column.min(), column.max())
    )
    return Markup(
        f'<svg width="{WIDTH}" height="{HEIGHT}">'
        f'<polyline points="{points}" fill="none" stroke="currentColor"/></svg>'
    )


def _shown(cell: object) -> str:
    if isinstance(cell, Markup):
        return cell
    if isinstance(cell, float):
        return f"{cell:.4g}" if math.isfinite(cell) else ""
    return escape(str(cell))
