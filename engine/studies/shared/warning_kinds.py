"""Telling one kind of warning from another, when several runs are gathered."""

import re


def kind_of(warning: str) -> str:
    """The same for two warnings that differ only in their numbers."""
    return re.sub(r"(?<![\w\"])\d[\d.,\u202f]*(e-?\d+)?", "#", warning)
