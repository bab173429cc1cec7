"""What a rated shaft comes to at one site: its summary, tables and figures."""

from collections.abc import Sequence

import numpy as np

from engine.common.arrays import Floats, reciprocal
from engine.results.figures import Arrow, Axis, Bars, Figure, Level, Line, Scatter, Series, Shape, Text, drawing
from engine.results.formatting import format_number, format_quantity
from engine.results.result import LIFE_DIGITS, Column, Table, Value, Verdict
from engine.studies.shaft_life.rating import UNLIMITED_YEARS, RatedShaft
from engine.studies.shared.life_bars import life_bars, life_words
from engine.studies.shared.weights import Weights
from engine.studies.shared.wind_sums import by_wind_speed

_LEAST_STATIC_SAFETY = 1.2  # the least that DIN 743 accepts
_MOST_BARS = 8
_PLACES_NOTE = "Stresses are nominal, after von Mises. A life of over a million years is given as unlimited."
_LIFE_TAB, _STRESS_TAB = "Life", "Stress"


class Findings:
    def __init__(self, rated: RatedShaft, weights: Weights, design_life_years: float) -> None:
        self._rated, self._weights, self._design_life = rated, weights, design_life_years
        self._damage = rated.damage_per_year(weights, weak=True)
        lives = reciprocal(np.array([rated.damage_per_year(weights, weak).sum(axis=0) for weak in (True, False)]))
        self._l10, self._median = np.where(lives[0] > UNLIMITED_YEARS, np.inf, lives)
        self._critical = rated.critical(weights)
        self._place = rated.critical_place(weights)

    def summary(self) -> list[Value]:
        place, safeties, in_use = self._place, self._rated.static_safeties, self._weights.repeats.any()
        l10, median = (lives[self._critical] if in_use else None for lives in (self._l10, self._median))
        damage = self._design_life * self._damage[:, self._critical].sum()
        return [
            Value("l10_years", "Life L10", l10, "years", LIFE_DIGITS, True, "higher", "90 % of such shafts reach it."),
            Value("median_life_years", "Median life", median, "years", LIFE_DIGITS, better="higher"),
            Value("damage", "Damage in the design life", damage, "", 2, True, "lower", "Miner's sum against L10."),
            Value("static_safety", "Static safety", safeties.min(), "", 3, True, "higher", "Against yield."),
            Value("critical_position_mm", "Critical section at x", 1e3 * place.position, "mm", 6, True),
            Value("critical_place", "Critical section", place.label),
            Value("notch_factor", "Its notch factor in bending βσ", place.weakening.notch_bending, digits=3),
            Value(
                "max_stress_mpa",
                "Highest nominal stress",
                self._rated.peak("stress").max() / 1e6,
                "MPa",
                3,
                better="lower",
            ),
            Value("time_covered", "Time covered", self._weights.time_covered, "%"),
        ]

    def verdict(self) -> Verdict | None:
        if not self._weights.repeats.any():
            return None
        life, safety = self._l10[self._critical], self._rated.static_safeties.min()
        lasts = life >= self._design_life
        text = (
            f"The shaft {'reaches' if lasts else 'does not reach'} the design life of {self._design_life:g} years: "
            f"L10 is {life_words(life)} at its critical section ({self._place.words}). "
            f"Its static safety is {format_number(safety, 3)}"
        )
        text += "." if safety >= _LEAST_STATIC_SAFETY else f", under the {_LEAST_STATIC_SAFETY:g} of DIN 743."
        return Verdict(
            text, "bad" if not lasts or safety < 1 else "warning" if safety < _LEAST_STATIC_SAFETY else "good"
        )

    def tables(self) -> list[Table]:
        rated, cases = self._rated, self._rated.campaign.cases
        chosen = list(rated.counted_places)
        places = [rated.places[index] for index in chosen]
        results = [
            Column("place", "Place", [place.label for place in places]),
            Column("position_mm", "x", [1e3 * place.position for place in places], "mm", 6),
            Column("max_moment_knm", "Peak bending", _cleaned(rated.peak("moment"))[chosen] / 1e3, "kN·m"),
            Column("max_torque_knm", "Peak torque", _cleaned(rated.peak("torque"))[chosen] / 1e3, "kN·m"),
            Column("max_stress_mpa", "Peak stress", _cleaned(rated.peak("stress"))[chosen] / 1e6, "MPa", 3),
            Column(
                "static_safety",
                "Static safety",
                np.where(self._unloaded(), np.inf, rated.static_safeties)[chosen],
                digits=3,
            ),
            Column("l10_years", "Life L10", self._l10, "years", LIFE_DIGITS),
            Column("median_life_years", "Median life", self._median, "years", LIFE_DIGITS),
        ]
        strengths = [
            *results[:2],
            Column("diameter_mm", "Diameter", [1e3 * place.section.diameter for place in places], "mm", 6),
            Column("tensile_strength_mpa", "Rm", [place.curve.tensile_strength / 1e6 for place in places], "MPa"),
            Column("yield_strength_mpa", "Rp0.2", [place.yield_strength / 1e6 for place in places], "MPa"),
            *(
                Column(key, label, [getattr(place.weakening, name) for place in places], digits=3)
                for key, label, name in (
                    ("bending_notch_factor", "Notch βσ", "notch_bending"),
                    ("torsion_notch_factor", "Notch βτ", "notch_torsion"),
                    ("size_factor", "Size factor", "size"),
                    ("surface_factor", "Surface factor", "surface"),
                )
            ),
        ]
        by_case = [
            Column("file", "Case", [case.name for case in cases]),
            Column("wind_speed_m_s", "Wind", [case.wind_speed_m_s for case in cases], "m/s", 3),
            Column("weight", "Share of the year", self._weights.shares, "%"),
            Column("damage_share", "Share of the damage", self._damage_shares(), "%"),
            Column(
                "max_stress_mpa",
                "Peak stress",
                [case.stress[chosen[self._critical]] / 1e6 for case in rated.peaks],
                "MPa",
                3,
            ),
        ]
        return [
            Table("places", "Stress and life along the shaft", results, note=_PLACES_NOTE),
            Table("strengths", "Strength and factors along the shaft", strengths),
            Table("cases", "The cases at the critical section", by_case),
        ]

    def figures(self, outline: Sequence[Series]) -> list[Figure]:
        return [self._drawing(outline), self._lives(), self._by_wind(), self._spectrum(), self._stresses()]

    def _unloaded(self) -> np.ndarray:
        return _cleaned(self._rated.peak("stress")) == 0

    def _damage_shares(self) -> Floats:
        damage = self._damage[:, self._critical]
        return damage / (damage.sum() or 1.0)

    def _drawing(self, outline: Sequence[Series]) -> Figure:
        x, radius = 1e3 * self._place.position, 500 * self._place.section.diameter
        lowest = min(float(np.nanmin(np.asarray(one.y))) for one in outline if isinstance(one, Shape))
        life = life_words(self._l10[self._critical])
        marks: list[Series] = [
            Line("", [x, x], [-radius, radius], "bad", width=3.5),
            Arrow((x, 1.25 * lowest), (x, -radius), colour="bad"),
            Text(f"Critical section: L10 {life}", x, 1.25 * lowest, "bad", "below"),
        ]
        return drawing(
            "critical_section", f"The critical section: {self._place.words}", [*outline, *marks], _LIFE_TAB, True
        )

    def _lives(self) -> Figure:
        shown = np.argsort(-self._damage.sum(axis=0), kind="stable")[:_MOST_BARS]
        places = [self._rated.places[self._rated.counted_places[index]] for index in shown]
        names = [f"{1e3 * place.position:.6g} mm: {place.label}" for place in places]
        return life_bars(
            "lives", "The shortest lives", names, self._l10[shown], self._design_life, "Life L10", _LIFE_TAB
        )

    def _by_wind(self) -> Figure:
        time = self._weights.shares / (self._weights.shares.sum() or 1.0)
        speeds, shares = by_wind_speed(self._rated.campaign.cases, 100 * np.column_stack([time, self._damage_shares()]))
        bars = [Bars("Operating time", speeds, shares[:, 0], "muted"), Bars("Damage", speeds, shares[:, 1], 0)]
        title = "Damage at the critical section, by wind speed"
        return Figure("damage", title, Axis("Wind speed", "m/s"), Axis("Share", "%"), bars, _LIFE_TAB)

    def _spectrum(self) -> Figure:
        cycles = [case[self._critical].cycles for case in self._rated.counted]
        amplitudes = np.concatenate([one.amplitudes for one in cycles])
        repeats = self._design_life * self._weights.repeats
        counts = np.concatenate([one.counts * times for one, times in zip(cycles, repeats, strict=True)])
        order = np.argsort(-amplitudes[counts > 0])
        exceeded = np.cumsum(counts[counts > 0][order])
        endured = np.geomspace(1e3, max(1e9, exceeded.max(initial=0)), 40)
        series = [
            Line(
                f"Cycles in {self._design_life:g} years", exceeded, amplitudes[counts > 0][order] / 1e6, 0, fill_to=0.0
            ),
            Line("S-N curve, median", endured, self._place.curve.amplitude(endured) / 1e6, "ink"),
        ]
        return Figure(
            "spectrum",
            "Stress spectrum at the critical section",
            Axis("Cycles at or above the amplitude", log=True),
            Axis("Equivalent amplitude", "MPa"),
            series,
            _STRESS_TAB,
            note="Amplitudes include the notch, size and surface factors, and are corrected to a mean of zero.",
        )

    def _stresses(self) -> Figure:
        places, stresses = self._rated.places, self._rated.peak("stress") / 1e6
        x = np.array([1e3 * place.position for place in places])
        worst = int(self._rated.static_safeties.argmin())
        safety = format_quantity(float(self._rated.static_safeties[worst]), "", 3)
        series: list[Series] = [
            Line("Peak von Mises stress", x, stresses, 0, markers=True, fill_to=0.0),
            Line("Yield strength", x, [place.yield_strength / 1e6 for place in places], "ink", "dashed"),
            Scatter(f"Lowest static safety, {safety}", [x[worst]], [stresses[worst]], "bad", "ring", 12),
            Level("Critical in fatigue", x=1e3 * self._place.position),
        ]
        note = "Nominal stress, over all cases with their load factors. Lines only join the places that are checked."
        axes = Axis("Position x", "mm"), Axis("Stress", "MPa")
        return Figure("stress", "Highest stress along the shaft", *axes, series, _STRESS_TAB, note=note)


def _cleaned(values: Floats) -> Floats:
    """Without the rounding error that is left of the loads at a free end."""
    return np.where(values < 1e-7 * values.max(), 0.0, values)
