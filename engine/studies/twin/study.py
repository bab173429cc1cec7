"""Identify a drivetrain from its logs, observe its torques, and estimate what is left of its shafts' lives."""

from pathlib import Path
from typing import ClassVar, Literal

import numpy as np

from engine.common.arrays import Floats
from engine.common.cache import cached
from engine.common.errors import InputError
from engine.common.text import listed
from engine.drivetrain.identification import errors_by_block_length
from engine.results.figures import Figure
from engine.results.result import Result, Table
from engine.studies.context import Context
from engine.studies.shared.sites import open_site
from engine.studies.shared.twin_shafts import open_link_shafts
from engine.studies.shared.twin_signals import open_rig
from engine.studies.twin import details, figures, findings, tables
from engine.studies.twin.analysis import Analysis
from engine.studies.twin.history import gather
from engine.studies.twin.settings import TwinSettings
from engine.studies.twin.state import State, assess

_FILES_WITH_BLOCKS = 12
_TABS = ("Parameters", "Trends", "Life", "Torque", "Stress", "Modes", "Accuracy")


class TwinStudy(TwinSettings):
    """Inertias, stiffnesses and faults from logged speeds and torques, and the shafts' remaining life."""

    type: Literal["twin"] = "twin"
    method: ClassVar[str] = (
        "After Moghadam and Nejad (2021), with corrections. The chain's parameters are fitted to the balance of "
        "torques behind each link, by least squares in frequency bands, allowing for noise on every signal. A Kalman "
        "filter and smoother observe each link's torque. Damage is Miner's sum over rainflow cycles with Goodman's "
        "correction, with notch, size and surface factors after DIN 743. Its interval comes from Monte Carlo draws of "
        "the S-N curve."
    )

    def run(self, context: Context) -> Result:
        rig = open_rig(context, self.drivetrain, self.aero_torque, self.generator_torque)
        shafts = open_link_shafts(context, rig.train)
        analysis = Analysis(rig, self.identifying, shafts, self.bending, self.stress == "signed")
        history = gather(context, self, analysis)
        if not history.entries:
            waiting = f'No file of loads "{self.loads}" is counted yet. The twin starts when one arrives in the folder.'
            raise InputError("\n".join([waiting, *history.warnings[:5]]))
        study = self
        if self.site and (windless := [entry.name for entry in history.entries if entry.wind_speed_m_s is None]):
            study = self.changed(site=None)
            history.warnings.append(f"{listed(windless)}: there is no wind speed, so the site cannot weigh the files.")
        state = assess(study, rig.train, history, shafts, open_site(context, study.site))
        summary, warnings = findings.summary(state), findings.warnings(state)
        if context.summary_only:
            return Result(summary, warnings=warnings)
        context.progress(0.9, "Drawing")
        accuracy_tables, accuracy_figures = _accuracy(context, state, analysis)
        read = [part for _, case in history.at_hand for part in case.stamp] + list(rig.rotor.files if rig.rotor else ())
        return Result(
            summary,
            tables.tables(state) + accuracy_tables,
            [
                figures.change_figure(state),
                *figures.trend_figures(state, *_blocks(state, analysis)),
                *(figures.life_figures(state) if state.shafts else ()),
                *accuracy_figures,
            ],
            warnings,
            findings.verdict(state),
            choosers=details.choosers(analysis, history.at_hand) if history.at_hand else (),
            tabs=_TABS,
            files=[Path(part.path) for part in read],
        )


def _blocks(state: State, analysis: Analysis) -> tuple[Floats, Floats]:
    """The recorded time and the values of each block in the last few files."""
    history = state.history
    firsts = np.cumsum([0, *(len(entry.periods) for entry in history.entries)])
    times, values = [np.empty(0)], [np.empty((0, len(state.train.design)))]
    for entry, first in list(zip(history.entries, firsts, strict=False))[-_FILES_WITH_BLOCKS:]:
        if case := history.cases.get(entry.identity.checksum):
            for index, period in enumerate(analysis.identified(case), first):
                times.append(state.edges_s[index] + period.found.block_times_s)
                values.append(period.found.block_values / state.train.factors)
    return np.concatenate(times), np.concatenate(values)


def _accuracy(context: Context, state: State, analysis: Analysis) -> tuple[list[Table], list[Figure]]:
    """Error against block length, in the latest of the periods that identify the most."""
    recent = [
        (case, one) for _, case in state.history.at_hand[-_FILES_WITH_BLOCKS:] for one in analysis.identified(case)
    ]
    if not recent:
        return [], []
    case, period = max(reversed(recent), key=lambda pair: pair[1].found.estimates.identified[: state.parts].sum())
    lengths_s, errors = cached(
        ("twin block errors", analysis.rig, analysis.method, case, period.start_s),
        lambda: errors_by_block_length(
            analysis.recording(case, period), state.train.chain, analysis.method, context.job.check
        ),
    )
    return [tables.block_errors(state, lengths_s, errors)], [
        figures.block_error_figure(state, case.name, lengths_s, errors)
    ]
