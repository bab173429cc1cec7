"""The tables and figures of the scenarios."""

from dataclasses import dataclass

import numpy as np

from engine.loads.case import Case
from engine.results.figures import Axis, Bars, Figure, Line, Scatter, Series
from engine.results.result import Column, Result, Table, Value, Verdict
from engine.studies.twin.figures import design_band, whiskers
from engine.studies.twin_scenarios.bench import Bench, Trial

_OWN, _FAULTS, _DAMAGE = "Your scenario", "The paper's faults", "Damage"


@dataclass(frozen=True, eq=False)
class Trials:
    """The designer's own scenario, one for a fault of each part, and the four of the paper's Table 2."""

    own: Trial
    faults: list[Trial]
    damage: list[Trial]


def build_result(bench: Bench, trials: Trials, case: Case, warnings: list[str]) -> Result:
    own, parts = trials.own, range(len(bench.train.part_names))
    cells = [(own, part) for part in parts]
    tables = [_estimates("parameters", "What the twin finds", _OWN, bench, cells)]
    figures = [_changes("own", "Your scenario: true and found", _OWN, bench, cells), _torque(bench, own)]
    if trials.faults:
        cells = list(zip(trials.faults, parts, strict=True))
        tables.append(_estimates("faults", "Each fault in a run of its own", _FAULTS, bench, cells))
        figures.append(_changes("faults", "Each fault in a run of its own", _FAULTS, bench, cells))
    if bench.shafts:
        tables.append(_damage_table(bench, [*trials.damage, own]))
        figures += [_damage_figure(bench, [*trials.damage, own], number) for number in range(len(bench.shafts))]
    elif trials.damage:
        warnings.append("No link names a shaft, so the scenarios have no damage. Choose one in the drivetrain's links.")
    if trials.faults and bench.estimated_aero_torque is None:
        warnings.append(
            "Only the true aerodynamic torque is tried. To try an estimated one too, give the drivetrain's rotor a "
            "performance table, or blade and polar files."
        )
    return Result(
        _summary(bench, trials, case),
        tables,
        figures,
        warnings,
        _verdict(bench, own),
        tabs=(_OWN, _FAULTS, _DAMAGE),
        files=[case.path],
    )


def _summary(bench: Bench, trials: Trials, case: Case) -> list[Value]:
    found, part = trials.own.findings["true"], trials.own.scenario.part or 0
    change, half = (None if np.isnan(value) else value for value in (found.changes[part], found.half_widths[part]))
    everything = [trials.own, *trials.faults, *trials.damage]
    false_alarms = sum(
        int(np.sum(finding.faults & (trial.true_changes == 0)))
        for trial in everything
        for finding in trial.findings.values()
    )
    values = [
        Value("detected", "Your fault is found", found.faults[part], headline=True),
        Value("change", "Change found", change, "%", headline=True),
        Value("interval", "Its interval ±", half, "%", 2, True, "lower"),
        Value(
            "torque_error", "Observer's error", found.torque_error, "%", 2, True, "lower", "The largest, of any link."
        ),
        Value("false_alarms", "False alarms", false_alarms, headline=True, better="lower", help="In all scenarios."),
        Value("case", "Case", case.name),
        Value("duration_s", "Time simulated", len(bench.aero_torque) * bench.step_s, "s"),
        Value("sample_rate_hz", "Sample rate", 1 / bench.step_s, "Hz"),
    ]
    if trials.faults:
        count = sum(bool(trial.findings["true"].faults[part]) for part, trial in enumerate(trials.faults))
        values.append(Value("papers_faults_found", f"Found of the paper's {len(trials.faults)} faults", count))
    return values


def _verdict(bench: Bench, own: Trial) -> Verdict:
    found, part = own.findings["true"], own.scenario.part or 0
    fault = f"{bench.train.part_labels[part]} {100 * own.scenario.change:+g} %"
    if np.isnan(found.changes[part]):
        return Verdict(f"These sensors would miss {fault}: they cannot identify it in this case.", "bad")
    seen = f"the twin finds {100 * found.changes[part]:+.1f} % ± {100 * found.half_widths[part]:.1f}"
    if found.faults[part]:
        return Verdict(f"These sensors would detect {fault}: {seen}.", "good" if own.scenario.change else "bad")
    within = abs(own.scenario.change) <= bench.threshold
    return Verdict(f"{fault} would raise no alarm: {seen}.", "neutral" if within else "bad")


def _estimates(key: str, title: str, tab: str, bench: Bench, cells: list[tuple[Trial, int]]) -> Table:
    rows = [(trial, part, source, finding) for trial, part in cells for source, finding in trial.findings.items()]
    half = np.array([finding.half_widths[part] for _, part, _, finding in rows])
    columns = [
        Column("name", "Part", [bench.train.part_names[part] for _, part, _, _ in rows]),
        Column("aero_torque", "Aerodynamic torque", [source for _, _, source, _ in rows]),
        Column("true_change", "True change", [trial.true_changes[part] for trial, part, _, _ in rows], "%"),
        Column("change", "Found", [finding.changes[part] for _, part, _, finding in rows], "%"),
        Column("interval", "Interval ±", half, "%", 2),
        Column("smallest_fault", "Smallest sure fault", np.maximum(half, bench.threshold) + half, "%", 2),
        Column("fault", "Alarm", [finding.faults[part] for _, part, _, finding in rows]),
        Column("torque_error", "Observer's error", [finding.torque_error for *_, finding in rows], "%", 2),
    ]
    return Table(key, title, columns, tab, "A dash means that the part cannot be identified.")


def _changes(key: str, title: str, tab: str, bench: Bench, cells: list[tuple[Trial, int]]) -> Figure:
    x, sources = np.arange(len(cells), dtype=float), list(cells[0][0].findings)
    series: list[Series] = [
        design_band(-0.5, len(cells) - 0.5, 100 * bench.threshold),
        Scatter("True", x, [100 * trial.true_changes[part] for trial, part in cells], "ink", "ring", 13),
    ]
    for colour, source in enumerate(sources):
        change = np.array([100 * trial.findings[source].changes[part] for trial, part in cells])
        half = np.array([100 * trial.findings[source].half_widths[part] for trial, part in cells])
        series.append(Line("", *whiskers(x + 0.15 * colour, change, half), colour))
        series.append(Scatter(f"Found, {source} torque", x + 0.15 * colour, change, colour, size=7))
    parts = Axis("Part", categories=bench.train.part_labels)
    return Figure(key, title, parts, Axis("Change from design", "%"), series, tab, wide=tab == _FAULTS)


def _torque(bench: Bench, own: Trial) -> Figure:
    time = bench.step_s * np.arange(len(bench.aero_torque) - len(own.true_torque), len(bench.aero_torque))
    lines = [Line("True", time, own.true_torque / 1e3, "ink", width=2)]
    for colour, (source, finding) in enumerate(own.findings.items()):
        lines.append(Line(f"Observed, {source} torque", time, finding.torque / 1e3, colour, width=1))
    title = f"Torque in {bench.train.link_names[0]}, at the end of the run"
    return Figure("torque", title, Axis("Time", "s"), Axis("Torque", "kN·m"), lines, _OWN)


def _damage_table(bench: Bench, trials: list[Trial]) -> Table:
    rows = [(trial, number) for number in range(len(bench.shafts)) for trial in trials]

    def by_twin(source: str) -> list[float | None]:
        return [trial.findings[source].damages[number] if source in trial.findings else None for trial, number in rows]

    columns = [
        Column("scenario", "Scenario", [trial.scenario.name for trial, _ in rows]),
        Column("name", "Link", [bench.train.link_names[bench.shafts[number].link] for _, number in rows]),
        Column("damage", "True damage", [trial.true_damages[number] for trial, number in rows], digits=3),
        Column("damage_true_torque", "Twin, true torque", by_twin("true"), digits=3),
        Column("damage_estimated_torque", "Twin, estimated torque", by_twin("estimated"), digits=3),
    ]
    note = "Overload is +20 % of torque, and the fault −10 % of the first link's stiffness. Bending is by weight alone."
    return Table("damage", "Damage in the time simulated", columns, _DAMAGE, note)


def _damage_figure(bench: Bench, trials: list[Trial], number: int) -> Figure:
    x, reference = np.arange(len(trials)), trials[0].true_damages[number] or 1.0
    bars = [Bars("True", x, [trial.true_damages[number] / reference for trial in trials], "muted")]
    for colour, source in enumerate(trials[0].findings):
        found = [trial.findings[source].damages[number] / reference for trial in trials]
        bars.append(Bars(f"Twin, {source} torque", x, found, colour))
    name, names = bench.train.link_names[bench.shafts[number].link], [trial.scenario.name for trial in trials]
    y = Axis("Relative damage", "–")
    return Figure(f"damage {name}", f"Damage of {name}", Axis("Scenario", categories=names), y, bars, _DAMAGE)
