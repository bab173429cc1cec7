"""A project's shaft in time, for the studies that need it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from engine.common.errors import InputError
from engine.common.units import RAD_S_PER_RPM
from engine.dynamics.model import Simulated
from engine.dynamics.setups import LoadedShaft
from engine.jobs import piece_job
from engine.project.bearings.base import Bearing
from engine.project.lubricant import Lubricant
from engine.project.shafts import Shaft
from engine.studies.context import Context
from engine.studies.shared.dynamics_runs import SKIDDING_SLIP, run_of, run_warnings
from engine.studies.shared.dynamics_settings import Simulation, cage_of
from engine.studies.shared.shaft import about_shaft, open_shaft


@dataclass(frozen=True)
class SupportSliding:
    """Of a bearing with two rows, the worse one's."""

    cage_slip: float
    sliding_m_s: float
    smearing_mpa_m_s: float

    @property
    def skids(self) -> bool:
        return self.cage_slip > SKIDDING_SLIP


@dataclass(frozen=True)
class ShaftSliding:
    settled: bool
    supports: dict[str, SupportSliding]
    warnings: tuple[str, ...]


def loaded_shaft(
    context: Context, name: str, torque_nm: float, speed_rpm: float, lubricant: Lubricant, simulation: Simulation
) -> LoadedShaft:
    shaft, item = open_shaft(context, name), context.item("shafts", name, Shaft)
    cages = []
    for support in shaft.supports:
        if isinstance(support.bearing, Simulated) and (bearing := item.supports[support.name].bearing):
            cages.append((support.name, cage_of(bearing, context.item("bearings", bearing, Bearing), support.bearing)))
    if not cages:
        raise InputError(
            f'Shaft "{name}" has no cylindrical roller or four-point ball bearing, and only those can be simulated '
            "in time. Give it one, or use a static study."
        )
    if not speed_rpm > 0:
        raise InputError(f"A shaft cannot be simulated at {speed_rpm:g} r/min. Enter a speed above zero.")
    return LoadedShaft(
        shaft=shaft,
        torque=torque_nm,
        speed=speed_rpm * RAD_S_PER_RPM,
        cages=tuple(cages),
        lubrication=lubricant.in_operation(),
        assumptions=simulation.assumptions(lubricant),
        limits=simulation.limits(),
    )


def shaft_sliding(
    context: Context,
    name: str,
    torque_nm: float,
    speed_rpm: float,
    clearances: Mapping[str, float],
    lubricant: Lubricant,
    simulation: Simulation,
) -> ShaftSliding:
    """How each support slides with these operating clearances [m], by support. Others keep their own."""
    setup = loaded_shaft(context, name, torque_nm, speed_rpm, lubricant, simulation)
    setup = replace(setup, shaft=setup.shaft.with_clearances(clearances))

    def check(_: object) -> None:
        context.job.check()
        piece_job().check()

    with about_shaft(name):
        run = run_of(setup, check)
    supports = {}
    for support, _ in setup.cages:
        rows = [row for row in run.rows if row.row.support == support]
        supports[support] = SupportSliding(
            max(row.cage_slip for row in rows),
            max(row.sliding_speed for row in rows),
            max(row.smearing for row in rows) / 1e6,
        )
    return ShaftSliding(run.settled, supports, tuple(run_warnings(run)))
