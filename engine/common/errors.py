"""Errors that are meant for the designer's eyes. Anything else is a fault of the program."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches

KeyPath = tuple[str | int, ...]
"""The place of a value in the project, such as ("shafts", "main", "sections", 0, "bore_mm")."""


@dataclass(frozen=True)
class Action:
    """An edit that the window offers as a button. A value of None returns a key to its default."""

    label: str
    changes: Mapping[KeyPath, object]


class InputError(ValueError):
    """Something that the designer can mend. The message names the place, the cause and the remedy."""

    def __init__(self, message: str, actions: Sequence[Action] = ()) -> None:
        super().__init__(message)
        self.actions = tuple(actions)


class Cancelled(Exception):
    """The job was cancelled; raised inside it, to unwind it."""


def suggestion(word: str, known: Sequence[str]) -> str:
    """A sentence with a leading space that offers the nearest known word, or nothing."""
    by_folded = {name.casefold(): name for name in known}
    close = get_close_matches(word.casefold(), list(by_folded), n=1, cutoff=0.6)
    return f' Did you mean "{by_folded[close[0]]}"?' if close else ""
