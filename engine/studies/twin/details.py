"""The figures of one file, made when it is chosen."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, pairwise

import numpy as np

from engine.common.arrays import Floats
from engine.common.units import RPM_PER_RAD_S
from engine.drivetrain.long_signals import Signal, derived, pieces, statistics, within
from engine.drivetrain.modal import difference_spectrum
from engine.drivetrain.shaft_damage import SectionLoads
from engine.fatigue.long_records import rotating_stresses
from engine.fatigue.stress import von_mises
from engine.loads.case import Case
from engine.results.figures import Axis, Bars, Figure, Level, Line, Series
from engine.results.result import Chooser, Detail
from engine.studies.shared.case_figures import outline_note, outline_of, run_length
from engine.studies.shared.twin_shafts import LinkShaft
from engine.studies.shared.twin_signals import held
from engine.studies.twin.analysis import Analysis, optional_signal
from engine.studies.twin.ledger import Entry

_TIME = Axis("Time in the file", "s")


def choosers(analysis: Analysis, files: list[tuple[Entry, Case]]) -> list[Chooser]:
    names, last = [entry.name for entry, _ in files], len(files) - 1

    def of_files(tab: str, show: Callable[[Analysis, Case], list[Figure]]) -> Chooser:
        return Chooser(tab.lower(), "File", names, lambda index: Detail(show(analysis, files[index][1])), tab, last)

    found = [of_files("Modes", _spectra), of_files("Torque", _torques)]
    pairs = [(shaft, entry, case) for shaft in analysis.shafts for entry, case in files]
    if pairs:
        options = [f"{analysis.rig.train.link_names[shaft.link]} in {entry.name}" for shaft, entry, _ in pairs]
        found.append(
            Chooser(
                "stress", "Link and file", options, lambda index: _stresses(analysis, *pairs[index]), "Stress", last
            )
        )
    return found


def _spectra(analysis: Analysis, case: Case) -> list[Figure]:
    period = analysis.identified(case)[-1]
    recording, names = analysis.recording(case, period), analysis.rig.train.body_names
    design = analysis.rig.train.chain.modes().frequencies_hz
    series: list[Series] = []
    for (first, second), difference in zip(pairwise(recording.sensors), recording.differences, strict=True):
        spectrum = difference_spectrum(recording, difference * RPM_PER_RAD_S, 2 * design[0])
        shown = (spectrum.density > 0) & (spectrum.frequencies_hz > 0) & (spectrum.frequencies_hz < 5 * design[-1])
        series.append(
            Line(f"{names[first]} − {names[second]}", spectrum.frequencies_hz[shown], spectrum.density[shown])
        )
    for number, frequency in enumerate(period.found.modes.frequencies_hz, 1):
        if np.isfinite(frequency):
            series.append(Level(f"Mode {number}, {frequency:.3g} Hz", x=frequency))
    x, y = Axis("Frequency", "Hz", log=True), Axis("Density, at rotor speed", "(r/min)²/Hz", log=True)
    return [Figure("spectra", "Spectra of the speed differences", x, y, series, "Modes", wide=True)]


def _line(label: str, case: Case, blocks: Iterable[Sequence[Floats]], scale: float) -> Line:
    """From blocks of steps in the case and values, which are divided by the scale. A NaN breaks the line."""
    run, times, shown = run_length(case.rows), [], []
    for steps, values in blocks:
        crests = values.size / (1 + np.nan_to_num(steps[-1] - steps[0]))  # a fast shaft has several to a step
        places = outline_of(values, run if run == 1 else round(run * max(crests, 1.0)))
        times.append(case.start_s + case.step_s * steps[places])
        shown.append(values[places] / scale)
    return Line(label, np.concatenate(times), np.concatenate(shown), width=1)


def _from(first_step: float, signal: Signal) -> Iterator[tuple[Floats, Floats]]:
    return ((first_step + first + np.arange(values.size, dtype=np.float64), values) for first, values in pieces(signal))


def _torques(analysis: Analysis, case: Case) -> list[Figure]:
    stretches, train, torques = analysis.stretches(case)[0], analysis.rig.train, analysis.torques(case)

    def line(label: str, signals: Sequence[Signal], scale: float = 1e3) -> Line:
        gap = [(np.full(1, np.nan), np.full(1, np.nan))]
        own = zip(stretches, signals, strict=True)
        return _line(
            label, case, chain(*(chain(_from(one.start_s / case.step_s, signal), gap) for one, signal in own)), scale
        )

    axis, note = Axis("Torque at rotor speed", "kN·m"), outline_note(case.rows)
    lines = [
        line(name, [own[link] for own in torques], 1e3 * train.losses[link])
        for link, name in enumerate(train.link_names)
    ]
    figures = [Figure("observed", "Observed torque", _TIME, axis, lines, "Torque", note=note, wide=True)]
    lines = []
    if stretches[0].recording.aero_is_estimated and (found := optional_signal(case, "aero_torque")) is not None:
        lines.append(line("Aerodynamic, logged", [within(found, one.rows) for one in stretches]))
    if aero := [one.recording.aero_torque for one in stretches if one.recording.aero_torque is not None]:
        lines.append(line("Aerodynamic" + ", estimated" * stretches[0].recording.aero_is_estimated, aero))
    lines.append(line("Generator", [one.recording.generator_torque for one in stretches]))
    figures.append(Figure("ends", "Torques at the two ends", _TIME, axis, lines, "Torque", note=note))
    if (logged := optional_signal(case, "shaft_torque")) is not None and (largest := statistics(logged).largest):
        errors = [
            derived(lambda observed, true: observed / train.losses[0] - true, own[0], within(logged, one.rows))
            for own, one in zip(torques, stretches, strict=True)
        ]
        y, lines = Axis("Error, of the largest torque", "%"), [line(train.link_names[0], errors, largest / 100)]
        note = f"The logged shaft torque is used for nothing else. {note}".strip()
        figures.append(Figure("error", "Observed less logged torque", _TIME, y, lines, "Torque", note=note))
    return figures


def _stresses(analysis: Analysis, shaft: LinkShaft, entry: Entry, case: Case) -> Detail:
    stretches = analysis.stretches(case)[0]
    number = max(range(len(stretches)), key=lambda index: stretches[index].recording.samples)
    own = [
        kept for found, kept in zip(analysis.identified(case), entry.periods, strict=True) if found.stretch == number
    ]
    shares = [stress.section_share if (stress := kept.links[shaft.link].stress) else 1.0 for kept in own]
    place, loads = analysis.weakest(case, number, shaft, shares)
    peaks = (SectionLoads(*block).peak_stress(place.section) for block in loads)
    shear, equivalent = held(case, (np.array([one.shear, von_mises(one.normal, one.shear)]) / 1e6 for one in peaks))
    start = stretches[number].start_s / case.step_s
    turning = ((start + steps, normal) for normal, _, steps in rotating_stresses(place.section, loads))
    lines = [
        _line("Bending and axial σ, at one point", case, turning, 1e6),
        _line("Shear τ", case, _from(start, shear), 1.0),
        _line("Von Mises, where highest", case, _from(start, equivalent), 1.0),
    ]
    note, spread = outline_note(case.rows), statistics(equivalent)
    figures = [Figure("stress", "Nominal stress", _TIME, Axis("Stress", "MPa"), lines, "Stress", note=note, wide=True)]
    if spread.deviation > 1e-9 * spread.mean:
        edges = np.linspace(spread.lowest, spread.highest, 41)
        counts = np.sum([np.histogram(some, 40, (edges[0], edges[-1]))[0] for _, some in pieces(equivalent)], axis=0)
        density, middles = counts / len(equivalent) / np.diff(edges), (edges[1:] + edges[:-1]) / 2
        normal = (
            np.exp(-(((middles - spread.mean) / spread.deviation) ** 2) / 2) / spread.deviation / np.sqrt(2 * np.pi)
        )
        series: list[Series] = [
            Bars("Found", middles, density, width=np.diff(edges)),
            Line("Gaussian", middles, normal, "ink"),
        ]
        x, y = Axis("Von Mises stress", "MPa"), Axis("Probability density", "1/MPa")
        figures.append(Figure("gaussian", "Is the stress Gaussian?", x, y, series, "Stress", wide=True))
    weakening = place.weakening
    text = (
        f"Weakest at {place.position * 1e3:.0f} mm, Ø {place.section.diameter * 1e3:.0f} mm. Notch factor "
        f"{weakening.notch_bending:.2f} in bending and {weakening.notch_torsion:.2f} in torsion, size factor "
        f"{weakening.size:.2f}, surface factor {weakening.surface:.2f}."
    )
    return Detail(figures, text)
