"""A campaign at a glance: its cases, its extreme loads, and what is wrong with it."""

from collections import Counter
from dataclasses import replace

import numpy as np

from engine.common.errors import Action, InputError
from engine.common.units import RPM_PER_RAD_S
from engine.loads.signals import HUB_LOADS
from engine.project.loads import ROLE_WORDS, Loads
from engine.results.figures import Axis, Figure, Scatter, Series
from engine.results.result import Column, Result, Table, Value
from engine.studies.context import Context
from engine.studies.shared.campaign import Campaign, frame_warnings, open_readable_cases
from engine.studies.views.loads.extremes import extreme_tables
from engine.studies.views.loads.mapping import body_names, confirmation, open_proposal

_CASES_TAB = "Cases"
_FORMATS = {"openfast": "OpenFAST", "bladed": "Bladed", "hawc2": "HAWC2", "bhawc": "BHawC", "flex": "FLEX"}


def view(context: Context) -> Result:
    name = context.key.name
    loads = context.item("loads", name, Loads)
    campaign, failure = open_readable_cases(context, name)
    if not campaign.cases:
        raise failure or InputError(f'Loads "{name}" has no cases.')
    warnings = [*(str(failure).splitlines() if failure else []), *campaign.warnings]
    actions = list(failure.actions if failure else ())
    first = campaign.cases[0]
    proposal = open_proposal(first, body_names(context.project))
    if proposal is not None and not loads.channels:
        warnings.append(f"{proposal.reason} See the Mapping tab. {proposal.caution}")
        actions.append(confirmation(name, proposal))
    if loads.exclude:
        actions.append(Action("Take back the cases left out", {("loads", name, "exclude"): None}))
    try:
        warnings += frame_warnings(campaign.cases, HUB_LOADS)
        if first.has("gauge_my") or first.has("gauge_my_rotating"):
            first.source("hub_my")
    except InputError as error:
        warnings.append(str(error))
    result = Result(
        _summary(campaign),
        [_cases_table(campaign)],
        _operation_figures(campaign),
        warnings,
        actions=actions,
        files=list(campaign.files),
    )
    if context.summary_only:
        return result
    if len(campaign.cases) > 50:
        context.publish(lambda: result)
    extremes, faults = extreme_tables(context, campaign)
    return replace(
        result,
        tables=[*result.tables, *extremes],
        warnings=list(dict.fromkeys([*warnings, *map(str, faults)])),
        actions=[*actions, *(action for fault in faults for action in fault.actions)],
    )


def _summary(campaign: Campaign) -> list[Value]:
    cases = campaign.cases
    speeds = [case.wind_speed_m_s for case in cases if case.wind_speed_m_s is not None]
    formats = Counter(case.file.format.split("-")[0] for case in cases)
    return [
        Value("cases", "Cases", len(cases), headline=True),
        Value("duration_min", "Recorded time", sum(case.duration_s for case in cases) / 60.0, "min", 3, True),
        Value("lowest_wind_speed_m_s", "Lowest wind speed", min(speeds, default=None), "m/s", 3, True),
        Value("highest_wind_speed_m_s", "Highest wind speed", max(speeds, default=None), "m/s", 3, True),
        Value("format", "Format", ", ".join(_FORMATS.get(kind, kind) for kind in formats), headline=True),
    ]


def _cases_table(campaign: Campaign) -> Table:
    cases = campaign.cases
    columns = [
        Column("file", "Case", [case.name for case in cases]),
        Column("role", "Role", [case.role for case in cases]),
        Column("wind_speed_m_s", "Wind speed", [case.wind_speed_m_s for case in cases], "m/s", 3),
        Column(
            "rotor_speed_rpm",
            "Rotor speed",
            [one and one.mean * RPM_PER_RAD_S for one in campaign.rotor_speeds],
            "r/min",
            3,
        ),
        Column("duration_s", "Duration", [case.duration_s for case in cases], "s"),
        Column("step_s", "Time step", [case.step_s for case in cases], "s"),
        Column("channels", "Channels", [len(case.file.channels) for case in cases]),
    ]
    if any(campaign.doubts):
        columns.append(Column("remark", "Remark", list(campaign.doubts)))
    return Table("cases", "Cases", columns, _CASES_TAB)


def _operation_figures(campaign: Campaign) -> list[Figure]:
    points: dict[str, list[tuple[float, float]]] = {}
    for case, speeds, doubt in zip(campaign.cases, campaign.rotor_speeds, campaign.doubts, strict=True):
        if speeds is not None and case.wind_speed_m_s is not None:
            points.setdefault("" if doubt else case.role, []).append((case.wind_speed_m_s, speeds.mean * RPM_PER_RAD_S))
    series: list[Series] = []
    for role, pairs in points.items():
        wind, speed = np.array(pairs).T
        series.append(
            Scatter(ROLE_WORDS[role], wind, speed, size=8.0)
            if role
            else Scatter("Unlike its role", wind, speed, "bad", "cross", 10.0)
        )
    axes = Axis("Wind speed", "m/s"), Axis("Mean rotor speed", "r/min")
    return [Figure("operation", "Where the cases lie", *axes, series, _CASES_TAB, wide=True)] if series else []
