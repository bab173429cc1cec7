"""A sweep's points as a result, whether all have finished or only some."""

from functools import partial

import numpy as np

from engine.common.errors import Action
from engine.results.formatting import format_quantity
from engine.results.result import Cell, Chooser, Column, Detail, Result, Table, Value, Verdict
from engine.studies.shared.warning_kinds import kind_of
from engine.studies.sweep.figures import curves, heat_map
from engine.studies.sweep.points import Grid

_MOST_WARNINGS = 12
_OTHER_TAB = "Any result"


def present_grid(grid: Grid) -> Result:
    plotted = grid.plotted()
    main = plotted[0] if plotted else None
    best = _best_point(grid, main) if main else None
    figures = [heat_map(grid, kind, "Map") for kind in plotted] if len(grid.varied) == 2 else []
    figures += [curves(grid, kind, "Curves") for kind in plotted]
    points = [grid.words(place) for place in range(len(grid.places))]
    numeric = grid.numeric()
    others = (place for place, kind in enumerate(numeric) if kind not in plotted and not grid.is_steady(kind))
    first_other = next(others, 0)
    choosers = [
        Chooser(
            "point", "Point", points, partial(_point_detail, grid), figures[0].tab if figures else "Points", best or 0
        )
    ]
    if numeric:
        labels = [kind.label for kind in numeric]
        choosers.append(Chooser("result", "Result", labels, partial(_result_detail, grid), _OTHER_TAB, first_other))
    finished = len(grid.cells) == len(grid.places)
    return Result(
        _summary(grid, main, best),
        [_points_table(grid)],
        figures,
        _warnings(grid) if finished else (),
        _verdict(grid, main, best) if finished and main else None,
        choosers=choosers,
        tabs=[*dict.fromkeys(figure.tab for figure in figures), *[_OTHER_TAB] * bool(numeric), "Points"],
        files=list(grid.files),
    )


def _best_point(grid: Grid, kind: Value) -> int | None:
    """None if the study does not say which way is better, or if all points are alike."""
    values = np.array(grid.numbers(kind.key))
    if not kind.better or np.isnan(values).all() or np.nanmin(values) == np.nanmax(values):
        return None
    return int(np.nanargmax(values) if kind.better == "higher" else np.nanargmin(values))


def _is_present(grid: Grid, place: int) -> bool:
    return grid.places[place] == tuple(one.present for one in grid.varied)


def _adoption(grid: Grid, place: int) -> Action:
    changes = dict(zip((one.path for one in grid.varied), grid.places[place], strict=True))
    values = ", ".join(one.words(value) for one, value in zip(grid.varied, grid.places[place], strict=True))
    return Action(f"Adopt {values}", changes)


def _words(kind: Value, cell: Cell) -> str:
    return format_quantity(cell, kind.unit, kind.digits)


def _summary(grid: Grid, main: Value | None, best: int | None) -> list[Value]:
    summary = []
    if main:
        for key, words, cell in (
            ("present_result", "at present", grid.at_present(main.key)),
            ("best_result", "at the best point", None if best is None else grid.cells[best][main.key]),
        ):
            label = f"{main.label} {words}"
            summary.append(Value(key, label, cell, main.unit, main.digits, cell is not None, main.better))
    return [
        *summary,
        Value("point_count", "Points", len(grid.cells), headline=True),
        Value("invalid_points", "Invalid points", sum(map(bool, grid.errors)), headline=any(grid.errors)),
    ]


def _verdict(grid: Grid, kind: Value, best: int | None) -> Verdict | None:
    values = [value for value in grid.numbers(kind.key) if not np.isnan(value)]
    if not values:
        return None
    low, high = _words(kind, min(values)), _words(kind, max(values))
    text = f"{kind.label} runs from {low} to {high}." if low != high else f"{kind.label} is {low} at every point."
    if best is not None:
        text += f" It is {kind.better.replace('er', 'est')} at {grid.words(best)}."
    if (present := grid.at_present(kind.key)) is not None:
        text += f" The present design gives {_words(kind, present)}."
    return Verdict(text)


def _points_table(grid: Grid) -> Table:
    waiting = [None] * (len(grid.places) - len(grid.cells))
    ambiguous = len({one.label for one in grid.varied}) < len(grid.varied)
    varied = [
        Column(one.key, f"{one.item}: " * ambiguous + one.label, [place[index] for place in grid.places], one.unit, 6)
        for index, one in enumerate(grid.varied)
    ]
    state = [
        Column("warning_count", "Warnings", [*map(len, grid.warnings), *waiting]),
        Column("error", "Why invalid", [*(error or None for error in grid.errors), *waiting]),
    ]
    own = {column.key for column in (*varied, *state)}
    first = [kind.key for kind in grid.plotted()]
    kinds = (grid.kinds[key] for key in dict.fromkeys([*first, *grid.kinds]) if key not in own)
    results = [Column(kind.key, kind.label, grid.column(kind.key), kind.unit, max(kind.digits, 3)) for kind in kinds]
    return Table("points", "The results at every point", [*varied, *results, *state], "Points", chooser="point")


def _point_detail(grid: Grid, place: int) -> Detail:
    if place >= len(grid.cells):
        return Detail(text="This point has not finished yet.")
    if grid.errors[place]:
        return Detail(text=f"Invalid. {grid.errors[place]}")
    results = "; ".join(f"{kind.label} {_words(kind, grid.cells[place].get(kind.key))}" for kind in grid.plotted())
    at_present = {kind_of(text) for text in (grid.present.warnings if grid.present else ())}
    new = [text for text in grid.warnings[place] if kind_of(text) not in at_present]
    text = f"{results}. " * bool(results) + "".join(f"Unlike the present design: {warning} " for warning in new)
    if _is_present(grid, place):
        return Detail(text=f"{text}This is the present design.")
    return Detail(text=text.strip(), actions=[_adoption(grid, place)])


def _result_detail(grid: Grid, option: int) -> Detail:
    draws = (heat_map, curves) if len(grid.varied) == 2 else (curves,)
    return Detail([draw(grid, grid.numeric()[option], _OTHER_TAB, "chosen_") for draw in draws])


def _warnings(grid: Grid) -> list[str]:
    count = len(grid.places)
    invalid = [place for place, error in enumerate(grid.errors) if error]
    warnings = list(dict.fromkeys(text for one in grid.varied for text in one.cautions))
    if invalid:
        warnings.append(
            f"Invalid at {len(invalid)} of {count} points. At {grid.words(invalid[0])}: {grid.errors[invalid[0]]}"
        )
    if count - len(invalid) > 1 and all(map(grid.is_steady, grid.numeric())):
        warnings.append(
            "No result changes from point to point. The study may not depend on what is varied, "
            "or another entry may override it."
        )
    found: dict[str, dict[int, str]] = {}
    patterns = {text: kind_of(text) for text in {text for texts in grid.warnings for text in texts}}
    for place, texts in enumerate(grid.warnings):
        for text in texts:
            found.setdefault(patterns[text], {}).setdefault(place, text)
    for at in list(found.values())[:_MOST_WARNINGS]:
        place, text = next(iter(at.items()))
        where = "At every point" if len(at) == count else f"At {len(at)} of {count} points"
        same_everywhere = len(at) == count and len(set(at.values())) == 1
        warnings.append(f"{where}: {text}" if same_everywhere else f"{where}, such as {grid.words(place)}: {text}")
    if len(found) > _MOST_WARNINGS:
        warnings.append(f"{len(found) - _MOST_WARNINGS} more kinds of warning arise. Choose a point to see its own.")
    return warnings
