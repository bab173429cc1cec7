"""The inputs, ranked by how far a plausible change of each moves the life."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from engine.bearings.lubrication import Lubrication
from engine.bearings.model import BearingModel
from engine.bearings.response import L10MR, L10R, is_quick, respond
from engine.bearings.response_damage import damage_per_revolution
from engine.bearings.response_general import displaced_loading
from engine.bearings.response_record import Loading
from engine.common.arrays import Floats
from engine.common.errors import InputError, KeyPath
from engine.project.bearings.base import Bearing
from engine.project.fields import FieldSpec, specs
from engine.project.lubricant import Lubricant
from engine.project.shafts import Shaft
from engine.results.figures import Axis, Bars, Figure, Level
from engine.results.result import Column, Table
from engine.shafts.equilibrium import SupportedShaft
from engine.shafts.loading import HUB
from engine.shafts.restraint import lever_rule
from engine.studies.context import Context
from engine.studies.main_bearing.rating import RatedCampaign, bearing_item, has_own_clearance
from engine.studies.main_bearing.sketch import Sketch
from engine.studies.shared.load_path import LoadedSupport
from engine.studies.shared.main_shaft import open_driven_shaft
from engine.studies.shared.weights import Weights, weigh
from engine.wind.distributions import Distribution

TAB = "Sensitivity"
_BARS = 12
_SIGNS = (-1, 1)


@dataclass(frozen=True)
class Effect:
    label: str
    step: str
    estimated: bool
    changes: Floats
    """[lower or higher input, L10r or L10mr]: the life's relative change; NaN if that design is not valid."""

    def size(self, life: int) -> float:
        return max(0.0, *map(abs, self.changes[:, life].tolist()))  # NaN never wins


@dataclass(frozen=True)
class _Variant:
    edits: Mapping[KeyPath, object] = field(default_factory=dict)
    lubrication: Lubrication | None = None
    thrust_factor: float = 1.0
    bending_factor: float = 1.0
    shares: Floats | None = None


_Input = tuple[str, str, bool, list[_Variant]]


@dataclass(frozen=True)
class _Stretched(Distribution):
    """The same wind, with every speed times a factor."""

    wind: Distribution
    factor: float

    def cdf(self, speed: ArrayLike) -> Floats:
        return self.wind.cdf(np.asarray(speed) / self.factor)

    def pdf(self, speed: ArrayLike) -> Floats:
        return self.wind.pdf(np.asarray(speed) / self.factor) / self.factor


def rank(
    context: Context,
    rated: RatedCampaign,
    sketch: Sketch,
    weights: Weights,
    lubricant: Lubricant,
    wind: Distribution | None,
) -> list[Effect]:
    """Each input is lowered and raised with all others, estimates too, held. The largest effect on L10r is first."""
    rates = _Rates(context, rated.support, sketch, lubricant.in_operation())

    def damage(variant: _Variant) -> Floats:
        context.job.check()
        shares = weights.shares if variant.shares is None else variant.shares
        try:
            return rates.of(variant) @ (shares[sketch.cases] * sketch.time_shares)
        except InputError:
            return np.full(2, math.nan)

    present = damage(_Variant())
    if not present.min() > 0:
        return []
    inputs = [*_design_inputs(context, rated), *_lubricant_inputs(lubricant), *_load_inputs()]
    if wind is not None and weights.bins is not None:
        winds = [weigh(rated.campaign.cases, _Stretched(wind, 1 + 0.05 * sign)).shares for sign in _SIGNS]
        inputs.append(("Site's mean wind", "5 %", False, [_Variant(shares=shares) for shares in winds]))
    effects = []
    for done, (label, step, estimated, variants) in enumerate(inputs):
        context.progress(done / len(inputs), "Ranking the inputs")
        with np.errstate(divide="ignore"):
            effects.append(Effect(label, f"±{step}", estimated, present / np.array([*map(damage, variants)]) - 1))
    return sorted(effects, key=lambda effect: (-round(effect.size(0), 6), -effect.size(1)))


class _Rates:
    """The damage to L10r and L10mr at the sketch's samples. A variant works out only what it changes."""

    def __init__(self, context: Context, support: LoadedSupport, sketch: Sketch, lubrication: Lubrication) -> None:
        self._context, self._support, self._sketch, self._lubrication = context, support, sketch, lubrication
        self._name = bearing_item(context, support)[0]
        self._closed_form = support.shaft.closed_form
        self._has_own_clearance = has_own_clearance(context, support)
        self._lever = _lever(support) if self._closed_form else None
        self._unchanged: tuple[BearingModel, Loading] | None = None

    def of(self, variant: _Variant) -> Floats:
        if variant.edits or (variant.thrust_factor, variant.bending_factor) != (1.0, 1.0):
            bearing, loading = self._loaded(variant)
        else:
            bearing, loading = self._unchanged = self._unchanged or self._loaded(variant)
        speeds = self._sketch.speeds
        damage, _ = damage_per_revolution(bearing, variant.lubrication or self._lubrication, speeds, loading)
        return damage[L10R : L10MR + 1] * np.abs(speeds)

    def _loaded(self, variant: _Variant) -> tuple[BearingModel, Loading]:
        support, bearing, lever, speeds = self._support, self._support.bearing, self._lever, self._sketch.speeds
        assert bearing is not None
        varied = replace(self._context, project=self._context.project.edited(variant.edits))
        if variant.edits and self._closed_form and all(path[0] == "bearings" for path in variant.edits):
            model = varied.item("bearings", self._name, Bearing).model()
            bearing = replace(model, clearance=bearing.clearance) if self._has_own_clearance else model
        elif variant.edits:
            support = LoadedSupport(open_driven_shaft(varied, support.shaft.name), support.name)
            bearing, lever = support.bearing, _lever(support) if self._closed_form else None
            assert bearing is not None
        factors = np.array([1.0] * HUB + [variant.thrust_factor] + [variant.bending_factor] * 4)
        if lever is not None:
            return bearing, respond(bearing, (lever * factors) @ self._sketch.terms, speeds)
        # Solved in full, since the error of interpolating would hide a small effect.
        shaft = support.shaft.statics
        states = SupportedShaft(shaft).solve(factors[:, np.newaxis] * self._sketch.terms, speeds)
        forces, displacements = (
            of[:, shaft.support_index(support.name)] for of in (states.forces, states.displacements)
        )
        if is_quick(bearing):
            return bearing, respond(bearing, forces.T, speeds)
        return bearing, displaced_loading(bearing, forces.T, speeds, displacements)


def _lever(support: LoadedSupport) -> Floats:
    return np.asarray(lever_rule(support.shaft.statics)[support.shaft.statics.support_index(support.name)])


def _design_inputs(context: Context, rated: RatedCampaign) -> Iterator[_Input]:
    shaft_name, bearing = rated.support.shaft.name, rated.bearing
    shaft = context.item("shafts", shaft_name, Shaft)
    name, item = bearing_item(context, rated.support)
    estimates = item.estimates()
    inner = [spec for spec in specs(type(item)) if spec.name not in Bearing.model_fields and _step(spec, 1.0)[0]]
    held: dict[KeyPath, object] = {("bearings", name, s.key): estimates[s.name] for s in inner if s.name in estimates}

    def both_ways(path: KeyPath, value: float, step: float) -> list[_Variant]:
        return [_Variant(held | {path: value + sign * step}) for sign in _SIGNS]

    for spec in inner:
        path = ("bearings", name, spec.key)
        if value := context.project.value_in_use(path):
            step, words = _step(spec, value)
            yield spec.label, words, item.inside_estimated or spec.name in estimates, both_ways(path, value, step)
    rating_kn = bearing.dynamic_rating / 1e3
    rating = both_ways(("bearings", name, "dynamic_rating_kn"), rating_kn, 0.05 * rating_kn)
    yield "Dynamic rating C", "5 %", item.dynamic_rating_kn is None and (item.inside_estimated or bool(held)), rating
    step = float(f"{0.1 * bearing.pitch_diameter:.1g}")
    own_clearance = ("shafts", shaft_name, "supports", rated.support.name, "clearance_mm")
    guessed = "clearance_mm" in estimates and not has_own_clearance(context, rated.support)
    yield "Clearance", f"{step:g} mm", guessed, both_ways(own_clearance, 1e3 * bearing.clearance, step)
    step = float(f"{0.025 * shaft.length_mm:.1g}")
    for key, other in shaft.supports.items():
        moved = both_ways(("shafts", shaft_name, "supports", key, "position_mm"), other.position_mm, step)
        yield f"Position of {key.replace('_', ' ')}", f"{step:g} mm", False, moved


def _step(spec: FieldSpec, value: float) -> tuple[float, str]:
    """About as far as an estimate of this inner dimension may be off; zero for a field that is not ranked."""
    if spec.key.endswith("_per_row"):
        return 1, "1"
    if spec.key == "contact_angle_deg":
        return 0.5, "0.5°"
    if spec.key.endswith(("contour_radius_mm", "conformity", "pitch_diameter_mm")):
        return 0.01 * value, "1 %"
    if spec.key.endswith(("_diameter_mm", "_length_mm", "_drop_mm")):
        return 0.05 * value, "5 %"
    return 0, ""


def _lubricant_inputs(lubricant: Lubricant) -> Iterator[_Input]:
    given, oil = lubricant.model_fields_set, lubricant.in_operation()
    warmer = [lubricant.model_copy(update={"temperature_c": lubricant.temperature_c + 10 * sign}) for sign in _SIGNS]
    temperatures = [_Variant(lubrication=changed.in_operation()) for changed in warmer]
    yield "Lubricant temperature", "10 K", "temperature_c" not in given, temperatures
    thicker = [_Variant(lubrication=replace(oil, viscosity=oil.viscosity * (1 + 0.25 * sign))) for sign in _SIGNS]
    yield "Viscosity", "25 %", "viscosity_40c_mm2_s" not in given, thicker
    cleaner = [_Variant(lubrication=replace(oil, contamination_scale=1 + 0.25 * sign)) for sign in _SIGNS]
    yield "Contamination factor e_C", "25 %", not given & {"cleanliness", "contamination_factor"}, cleaner


def _load_inputs() -> Iterator[_Input]:
    yield "Thrust", "5 %", False, [_Variant(thrust_factor=1 + 0.05 * sign) for sign in _SIGNS]
    yield "Other hub loads", "5 %", False, [_Variant(bending_factor=1 + 0.05 * sign) for sign in _SIGNS]


def ranking_figures(effects: list[Effect] | None, rated: RatedCampaign) -> list[Figure]:
    """With None, empty frames that keep the page in place until the ranking is ready."""
    figures = []
    note = "One input at a time; a bar is missing where the design could not be built."
    if rated.bearing.given_dynamic_rating:
        note += (
            " C is held as entered, so larger or more elements earn no capacity: leave it blank to design the inside."
        )
    for life, (key, name) in enumerate((("l10r", "reference life L10r"), ("l10mr", "modified reference life L10mr"))):
        moving = [effect for effect in effects or () if effect.size(life) > 1e-4]
        shown = sorted(moving, key=lambda effect: effect.size(life))[-_BARS:]
        labels = [f"{effect.label} {effect.step}{' (estimated)' * effect.estimated}" for effect in shown]
        changes = np.array([100 * effect.changes[:, life] for effect in shown]).reshape(-1, 2)
        bars = [
            Bars(label, np.arange(len(shown)), changes[:, side], side, horizontal=True)
            for side, label in enumerate(("Input lowered", "Input raised"))
        ]
        figures.append(
            Figure(
                f"ranking_{key}",
                f"What moves the {name}",
                Axis("Change of life", "%"),
                Axis("Input", categories=labels),
                [*bars, Level("", x=0.0)] if shown else [],
                TAB,
                note="The inputs are being ranked…" if effects is None else note,
            )
        )
    return figures


def ranking_table(effects: list[Effect]) -> Table:
    columns = [
        Column("input", "Input", [effect.label for effect in effects]),
        Column("step", "Changed by", [effect.step for effect in effects]),
        Column("estimated", "Estimated", [effect.estimated for effect in effects]),
    ]
    for life, name in enumerate(("L10r", "L10mr")):
        for side, word in enumerate(("lowered", "raised")):
            changes = np.round([effect.changes[side, life] for effect in effects], 4)
            columns.append(Column(f"{name.lower()}_change_{word}", f"{name} if {word}", changes, "%", 2))
    return Table("ranking", "Inputs, by their effect on the life", columns)
