"""One period of a recording, identified: by the balances behind each link, or by the paper's route."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from engine.common.arrays import Floats
from engine.drivetrain.balance import powers_needed
from engine.drivetrain.bands import block_starts, cut_into_bands, quick_length
from engine.drivetrain.chain import Chain
from engine.drivetrain.estimates import Estimates
from engine.drivetrain.fitting import Fit, fit_balances
from engine.drivetrain.modal import MeasuredModes, measure_modes
from engine.drivetrain.momentum import inertias_by_momentum, stiffnesses_from_frequencies, total_inertia
from engine.drivetrain.recording import Log, Recording

PERIOD_S = 600.0
FEWEST_SAMPLES = 200
FEWEST_CYCLES = 10
_LONGEST_BLOCK_S = 60.0
_SHORTEST_BLOCK = 32
_LARGEST_ERROR = 0.1  # beyond this the intervals, which rest on a linearisation, no longer hold
_LARGEST_DAMPING_ERROR = 0.25
_LOOSE_ERROR = 0.01
_FARTHEST = 2.0


@dataclass(frozen=True)
class Method:
    """from_frequencies: the paper's route, which needs every speed and the aerodynamic torque."""

    from_frequencies: bool = False
    modes_used: int | None = None
    block_s: float | None = None


@dataclass(frozen=True, eq=False)
class Identification:
    """estimates, block_values: in the order of `Chain.values`, followed by k/J of the last link and body.
    model: the chain for the observer; what is not identified is near its design value there.
    speed_noise, torque_noise: variances of a sample, for each speed sensor and for the generator torque.
    misfit: see `Fit.misfit`. assumes_in_step: the estimates hold only if the channels have no skew.
    """

    estimates: Estimates
    block_s: float
    block_times_s: Floats
    block_values: Floats
    model: Chain
    modes: MeasuredModes
    speed_noise: Floats
    torque_noise: float
    misfit: float
    assumes_in_step: bool


def with_ratio(chain: Chain) -> Floats:
    """A chain's values in the order of an identification's estimates."""
    return np.append(chain.values, chain.stiffnesses[-1] / chain.inertias[-1])


def periods_of(recording: Recording | Log) -> list[tuple[int, int]]:
    """Start and stop of equal periods of about ten minutes, over each of which the parameters count as steady."""
    count = max(1, round(recording.duration_s / PERIOD_S))
    return list(pairwise(np.linspace(0, recording.samples, count + 1).astype(int).tolist()))


def identify(recording: Recording, design: Chain, method: Method) -> Identification:
    return _identified(_fit(recording, design, method), recording, design, method)


def _identified(fit: Fit, recording: Recording, design: Chain, method: Method) -> Identification:
    bands, bodies = fit.balances.bands, design.bodies
    values, covariance = fit.values, fit.covariance
    errors, block_values = np.sqrt(np.diag(covariance)), fit.block_values()
    limits = np.full(len(values), _LARGEST_ERROR)
    limits[2 * bodies - 1 : -1] = _LARGEST_DAMPING_ERROR
    # A fit that has run far off may have a small relative error. Its error is then a large share of the design value.
    parts = slice(1, 2 * bodies - 1)
    limits[parts] *= np.minimum(1.0, _FARTHEST * design.values[parts] / (np.abs(values[parts]) + 1e-300))
    model = _physical(values, design)
    if unseen := np.sum(~Estimates.screened(values, errors, 1, limits).identified[1 : 2 * bodies - 1]):
        # The fit lies in a long valley, which may bend. Another point of it that fits as well widens the errors.
        near, worse = fit.near_start()
        errors = np.maximum(errors, np.abs(near - values) / np.sqrt(max(worse - 2 * unseen, 1.0)))
        near[2 * bodies - 1 : -1] *= errors[2 * bodies - 1 : -1] < near[2 * bodies - 1 : -1]
        model = _physical(near, design)
        if not Estimates.screened(values, errors, 1, limits).identified[1 : 2 * bodies - 1].any():
            # Only the ratios are known, and a noisy torque pushes their common size. Inertias change least.
            size = design.inertias[1:].sum() / model.inertias[1:].sum()
            model = Chain.of(np.append(design.inertias[0], size * model.values[1:]))
    modes = measure_modes(recording, model)
    if method.from_frequencies:
        values, errors, block_values = _papers_route(fit, covariance, modes, method.modes_used)
    elif recording.aero_torque is None or recording.aero_is_estimated:
        # The slow errors of an estimated torque are as large as the torque that changes the rotor's speed.
        values[0] = block_values[:, 0] = np.nan
    else:
        total, error, by_block = total_inertia(recording, _shares(model, recording.sensors), bands.starts, bands.length)
        if not errors[0] < _LARGEST_ERROR * values[0]:
            errors[0] = max(errors[0], design.inertias[1:].sum())
        values[0], errors[0] = total - values[0], np.hypot(error, errors[0])
        block_values[:, 0] = by_block - block_values[:, 0]
    estimates = Estimates.screened(values, errors, len(bands.starts), limits)
    if method.from_frequencies:
        model = _physical(estimates.values, model)
    elif estimates.identified[0]:
        model = Chain.of(np.append(values[0], model.values[1:]))
    return Identification(
        estimates,
        block_s=bands.length * recording.step_s,
        block_times_s=(bands.starts + bands.length / 2) * recording.step_s,
        block_values=np.where(estimates.identified, block_values, np.nan),
        model=model,
        modes=modes,
        speed_noise=bands.speed_noise(fit.levels, model.modes().frequencies_hz[0]),
        torque_noise=float(fit.levels[-1]),
        misfit=fit.misfit(),
        assumes_in_step=fit.balances.in_step,
    )


def errors_by_block_length(
    recording: Recording, design: Chain, method: Method, checkpoint: Callable[[], None] = lambda: None
) -> tuple[Floats, Floats]:
    """Block lengths [s], and for each the root-mean-square share by which single blocks miss the whole period.

    NaN where under a third of the blocks identify the parameter.
    """
    fit = _fit(recording, design, method)
    whole = _identified(fit, recording, design, method)
    shortest = max(_SHORTEST_BLOCK, 2 / design.modes().frequencies_hz[0] / recording.step_s)
    lengths = sorted(
        {quick_length(n) for n in np.geomspace(min(shortest, recording.samples / 3), recording.samples / 3, 7)}
    )
    misses = []
    for length in lengths:
        checkpoint()
        starts = block_starts(recording.samples, length)
        starts = starts[:: 1 + len(starts) // 20]
        top_hz, powers = fit.balances.bands.top_rate / (2 * np.pi), fit.balances.bands.powers
        moved = fit.on(cut_into_bands(recording, starts, length, top_hz, powers, method.from_frequencies))
        values = moved.block_values()
        if method.from_frequencies:
            values = _papers_route(moved, np.zeros((values.shape[1],) * 2), whole.modes, method.modes_used)[2]
        elif whole.estimates.identified[0]:
            values[:, 0] = (
                total_inertia(recording, _shares(whole.model, recording.sensors), starts, length)[2] - values[:, 0]
            )
        squares = (values / whole.estimates.values - 1) ** 2
        counts = np.isfinite(squares).sum(axis=0)
        misses.append(np.sqrt(np.nansum(squares, axis=0) / np.where(3 * counts >= len(squares), counts, np.nan)))
    return np.array(lengths) * recording.step_s, np.array(misses)


def _fit(recording: Recording, design: Chain, method: Method) -> Fit:
    wanted = (method.block_s or min(recording.duration_s / 5, _LONGEST_BLOCK_S)) / recording.step_s
    length = quick_length(min(max(wanted, _SHORTEST_BLOCK, recording.samples / 200), recording.samples / 3))
    top_hz, powers = 2 * design.modes().frequencies_hz[-1], powers_needed(design.bodies, len(recording.sensors))
    starts = block_starts(recording.samples, length)
    bands = cut_into_bands(recording, starts, length, top_hz, powers, method.from_frequencies)
    fit = fit_balances(bands, design, recording.sensors)
    # Where the generator's torque merely follows its speed, a skew between channels looks like another stiffness.
    parts = slice(1, 2 * design.bodies - 1)
    loose = np.sqrt(np.diag(fit.covariance))[parts] / design.values[parts]
    if loose.max() <= _LOOSE_ERROR:
        return fit
    only_size_is_open = loose.min() > _LARGEST_ERROR and len(recording.sensors) == design.bodies
    if in_step := fit.in_step() or (fit.afresh_in_step() if only_size_is_open else None):
        tight = np.sqrt(np.diag(in_step.covariance))[parts] / design.values[parts]
        if np.any((loose > _LOOSE_ERROR) & (tight < np.minimum(loose / 2, _LARGEST_ERROR))):
            return in_step
    return fit


def _physical(values: Floats, fallback: Chain) -> Chain:
    """A chain with the fallback's rotor, and with the fallback's value wherever another is not positive."""
    usable = values[:-1] > 0
    usable[0] = False
    return Chain.of(np.where(usable, values[:-1], fallback.values))


def _shares(model: Chain, sensors: tuple[int, ...]) -> Floats:
    """Of the chain's inertia, for each sensor: a body with none goes with the next sensor behind it."""
    return np.bincount(np.searchsorted(sensors, np.arange(model.bodies)), model.inertias) / model.inertias.sum()


def _papers_route(
    fit: Fit, twist_covariance: Floats, modes: MeasuredModes, modes_used: int | None
) -> tuple[Floats, Floats, Floats]:
    """Values, standard errors and block values. The paper finds no damping of the links."""
    inertias, covariance, block_inertias = inertias_by_momentum(fit)
    bodies = len(inertias)
    links = slice(bodies, 2 * bodies - 1)
    count = min(modes_used or bodies, int(np.argmin(np.append(np.isfinite(modes.frequencies_hz), False))))
    inputs = np.concatenate([inertias, modes.frequencies_hz[:count], fit.values[links]])

    def values_of(inputs: Floats) -> Floats:
        stiffnesses = stiffnesses_from_frequencies(*np.split(inputs, [bodies, bodies + count]))
        return np.concatenate([inputs[:bodies], stiffnesses, np.full(bodies, np.nan)])

    of_inputs = np.diag(
        np.concatenate([np.zeros(bodies), modes.frequency_errors_hz[:count] ** 2, np.zeros(bodies - 1)])
    )
    of_inputs[:bodies, :bodies], of_inputs[1 - bodies :, 1 - bodies :] = covariance, twist_covariance[links, links]
    values, nudges = values_of(inputs), 1e-4 * np.abs(inputs) + 1e-12
    slopes = np.array([values_of(inputs + nudge) - values for nudge in np.diag(nudges)]).T / nudges
    errors = np.sqrt(np.abs(np.einsum("vi,ij,vj->v", slopes, of_inputs, slopes)))
    return values, errors, np.array([values_of(np.append(block, inputs[bodies:])) for block in block_inertias])
