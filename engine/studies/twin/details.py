"""The figures of one file, made when it is chosen."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from engine.common.arrays import Floats
from engine.common.units import RPM_PER_RAD_S
from engine.drivetrain.modal import difference_spectrum
from engine.fatigue.stress import von_mises
from engine.loads.case import Case
from engine.results.figures import Axis, Bars, Figure, Level, Line, Series
from engine.results.result import Chooser, Detail
from engine.studies.shared.twin_shafts import LinkShaft
from engine.studies.twin.analysis import Analysis, logged_torque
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


def _joined(parts: list[Floats]) -> Floats:
    """The stretches in one row, with a break at each gap."""
    return np.concatenate([np.append(part, np.nan) for part in parts])


def _torques(analysis: Analysis, case: Case) -> list[Figure]:
    stretches, train = analysis.stretches(case)[0], analysis.rig.train
    time = _joined([case.start_s + one.start_s + case.step_s * np.arange(one.recording.samples) for one in stretches])
    observed = [
        _joined([torques[link] for torques in analysis.torques(case)]) / train.losses[link] / 1e3
        for link in range(len(train.link_names))
    ]
    axis = Axis("Torque at rotor speed", "kN·m")
    lines = [Line(name, time, torque, width=1) for name, torque in zip(train.link_names, observed, strict=True)]
    figures = [Figure("observed", "Observed torque", _TIME, axis, lines, "Torque", wide=True)]
    ends = []
    if stretches[0].recording.aero_is_estimated and "aero_torque" in (found := case.read_available("aero_torque")[0]):
        ends.append(("Aerodynamic, logged", [found["aero_torque"][one.rows] for one in stretches]))
    if aero := [one.recording.aero_torque for one in stretches if one.recording.aero_torque is not None]:
        ends.append(("Aerodynamic" + ", estimated" * stretches[0].recording.aero_is_estimated, aero))
    ends.append(("Generator", [one.recording.generator_torque for one in stretches]))
    lines = [Line(label, time, _joined(parts) / 1e3, width=1) for label, parts in ends]
    figures.append(Figure("ends", "Torques at the two ends", _TIME, axis, lines, "Torque"))
    if (logged := logged_torque(case)) is not None and np.any(logged):
        error = (observed[0] - _joined([logged[one.rows] for one in stretches]) / 1e3) / (np.abs(logged).max() / 1e5)
        y, line = Axis("Error, of the largest torque", "%"), Line(train.link_names[0], time, error, width=1)
        note = "The logged shaft torque is used for nothing else."
        figures.append(Figure("error", "Observed less logged torque", _TIME, y, [line], "Torque", note=note))
    return figures


def _stresses(analysis: Analysis, shaft: LinkShaft, entry: Entry, case: Case) -> Detail:
    stretches = analysis.stretches(case)[0]
    number = max(range(len(stretches)), key=lambda index: stretches[index].recording.samples)
    place, loads = analysis.weakest(case, number, shaft)
    own = [
        (found, kept)
        for found, kept in zip(analysis.identified(case), entry.periods, strict=True)
        if found.stretch == number
    ]
    shares = [stress.section_share if (stress := kept.links[shaft.link].stress) else 1.0 for _, kept in own]
    loads = loads.on_cracked(place.section, shares, [found.samples.stop - found.samples.start for found, _ in own])
    peak, turning = loads.peak_stress(place.section), loads.rotating_stress(place.section)
    equivalent, start = von_mises(peak.normal, peak.shear) / 1e6, case.start_s + stretches[number].start_s
    time = start + case.step_s * np.arange(len(equivalent))
    assert turning.steps is not None
    lines = [
        Line("Bending and axial σ, at one point", start + case.step_s * turning.steps, turning.normal / 1e6, width=1),
        Line("Shear τ", time, peak.shear / 1e6, width=1),
        Line("Von Mises, where highest", time, equivalent, width=1),
    ]
    figures = [Figure("stress", "Nominal stress", _TIME, Axis("Stress", "MPa"), lines, "Stress", wide=True)]
    if equivalent.std() > 1e-9 * equivalent.mean():
        density, edges = np.histogram(equivalent, 40, density=True)
        middles = (edges[1:] + edges[:-1]) / 2
        normal = (
            np.exp(-(((middles - equivalent.mean()) / equivalent.std()) ** 2) / 2)
            / equivalent.std()
            / np.sqrt(2 * np.pi)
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
