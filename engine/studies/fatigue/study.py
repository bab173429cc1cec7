"""The fatigue study's parameters, its course, and what it says of its own result."""

import re
from dataclasses import replace
from typing import ClassVar, Literal, Self

import numpy as np
from pydantic import field_validator, model_validator

from engine.common.errors import InputError, suggestion
from engine.common.text import listed
from engine.fatigue.rainflow import RESIDUE_RULES, Residue
from engine.fatigue.spectra import Window
from engine.project.fields import FieldError, parameter, reference
from engine.results.formatting import format_number
from engine.results.result import Result, Value, Verdict
from engine.studies.context import Context, Study
from engine.studies.fatigue import figures, tables
from engine.studies.fatigue.counting import CountedChannel, Method
from engine.studies.fatigue.lifetime import Lifetime, count_lifetime, lifetime_distributions, require_same_units
from engine.studies.shared.campaign import Campaign, frame_warnings, open_campaign
from engine.studies.shared.sites import open_site
from engine.studies.shared.weights import weigh

_USUAL_SIGNALS = ("hub_my", "hub_mz", "hub_mx", "hub_fx", "root1_my", "root1_mx")
_EXPONENT_RANGE = (1.0, 30.0)
_GAUSSIAN_SKEWNESS, _GAUSSIAN_KURTOSIS = 0.75, 1.0  # turbulence alone seldom takes ten minutes of load beyond these
_MUCH_DAMAGE = 0.25
_HEADLINES = 3


class FatigueStudy(Study):
    """Damage-equivalent loads and load spectra of any channels, by rainflow counting and by Dirlik's method."""

    method: ClassVar[str] = (
        "Cycles are counted after ASTM E1049 on unbinned values, and summed by Miner's rule on a one-slope S-N curve. "
        "Equivalent loads are ranges. Dirlik's (1985) distribution is integrated in closed form from the moments of a "
        "Welch spectrum that is scaled to the record's variance. The two are compared as in Day's thesis, without "
        "its weighting factors."
    )

    type: Literal["fatigue"] = "fatigue"
    loads: str = reference("Loads", "loads")
    site: str | None = reference("Site", "sites", None, blank="equal weights")
    channels: tuple[str, ...] = parameter(
        "Channels",
        (),
        max_length=500,
        blank="hub and blade root",
        help="Channels as the load browser lists them, or signals such as hub_my and root1_my, which mean the same "
        "whichever solver wrote the files.",
    )
    exponents: tuple[float, ...] = parameter(
        "S-N exponents m",
        (3.0, 4.0, 6.0, 8.0, 10.0, 12.0),
        min_length=1,
        max_length=30,
        help="About 3 to 5 for welded steel, 6 to 8 for cast iron, and 10 to 12 for composites.",
    )
    years: float = parameter("Design life", 20.0, unit="years", gt=0, le=1000, step=1.0)
    equivalent_cycles: float = parameter("Equivalent cycles Neq", 1e7, ge=1, le=1e15, help="For the whole life.")
    case_frequency_hz: float = parameter(
        "Frequency for cases", 1.0, unit="Hz", ge=1e-6, le=1e6, help="A case has this times its duration as cycles."
    )
    compare_with: str | None = reference(
        "Compare with", "loads", None, blank="nothing", help="A second campaign, as with another controller."
    )
    residue: Residue = parameter(
        "Residue",
        "half",
        group="Rainflow",
        choices={rule: words[0].upper() + words[1:] for rule, words in RESIDUE_RULES.items()},
        help="How the cycles that a record leaves open are counted. They include its largest.",
    )
    smallest_ranges: dict[str, float] = parameter(
        "Smallest ranges",
        {},
        group="Rainflow",
        key_label="Channel",
        help="Smaller cycles of a channel are not counted. In kN, kN·m, or else the channel's unit.",
    )
    ultimate_loads: dict[str, float] = parameter(
        "Ultimate loads",
        {},
        group="Rainflow",
        key_label="Channel",
        help="A channel that has one is corrected to zero mean after Goodman. In kN, kN·m, or else the channel's unit.",
    )
    window: Window = parameter(
        "Window",
        "hann",
        group="Spectrum",
        choices={"hann": "Hann", "hamming": "Hamming", "blackman": "Blackman", "rectangular": "Rectangular"},
    )
    segment_s: float = parameter(
        "Segment length", 102.4, unit="s", group="Spectrum", gt=0, le=1e6, help="Segments overlap by half."
    )
    bins: int = parameter(
        "Histogram bins", 50, group="Advanced", ge=4, le=256, help="Equivalent loads do not depend on them."
    )

    @field_validator("exponents")
    @classmethod
    def _usable_exponents(cls, exponents: tuple[float, ...]) -> tuple[float, ...]:
        lowest, highest = _EXPONENT_RANGE
        if not all(lowest <= exponent <= highest for exponent in exponents):
            raise ValueError(f"Each exponent must lie between {lowest:g} and {highest:g}. Give m, not the slope 1/m.")
        return tuple(sorted(set(exponents)))

    @model_validator(mode="after")
    def _limits_fit_channels(self) -> Self:
        known = list(self.channels or _USUAL_SIGNALS)
        for key, limits in (("smallest_ranges", self.smallest_ranges), ("ultimate_loads", self.ultimate_loads)):
            for name, limit in limits.items():
                if name not in known:
                    raise FieldError(key, f'"{name}" is not among the channels.{suggestion(name, known)}')
                if limit < 0.0 or (limit == 0.0 and key == "ultimate_loads"):
                    raise FieldError(key, f'The value for "{name}" must be above 0.')
        return self

    def run(self, context: Context) -> Result:
        site = open_site(context, self.site)
        names = dict.fromkeys(name for name in (self.loads, self.compare_with) if name is not None)
        campaigns = [open_campaign(context, name) for name in names]
        method = self._method(campaigns[0])
        weights = [weigh(campaign.cases, site) for campaign in campaigns]
        lives = [
            count_lifetime(context, campaign, own, method, self.years, self.equivalent_cycles, self.case_frequency_hz)
            for campaign, own in zip(campaigns, weights, strict=True)
        ]
        life, other = lives[0], lives[-1] if self.compare_with is not None else None
        require_same_units(method, life.cases[0], life.counts[0], lives[-1].cases[0], lives[-1].counts[0])
        warnings = [text for one, own in zip(campaigns, weights, strict=True) for text in one.warnings + own.warnings]
        warnings += frame_warnings(life.cases, life.channels) + self._warnings(life)
        if abs(weights[0].time_covered - weights[-1].time_covered) > 0.02:
            warnings.append(
                f"The two campaigns cover {weights[0].time_covered:.0%} and {weights[-1].time_covered:.0%} of the "
                "year, which alone changes their damage. Compare them at the same wind speeds."
            )
        files = [*(path for campaign in campaigns for path in campaign.files), *weights[0].files]
        summary = self._summary(life, other, weights[0].time_covered)
        result = Result(summary, warnings=list(dict.fromkeys(warnings)), files=files)
        if context.summary_only:
            return result
        result = self._with_details(result, life, other)
        if len(life.cases) > 50:
            context.publish(lambda: result)
        distributions = lifetime_distributions(context, life, self.bins)
        no_speed = "There is no load-revolution distribution, since not every case has a rotor speed. Map its channel."
        return replace(
            result,
            tables=[*result.tables, *tables.distribution_tables(life, distributions)],
            choosers=[*result.choosers, *figures.distribution_choosers(life, distributions)],
            warnings=[*result.warnings, *[no_speed] * bool(np.isnan(distributions[0].revolutions).any())],
        )

    def _method(self, campaign: Campaign) -> Method:
        names = list(dict.fromkeys(self.channels)) or [name for name in _USUAL_SIGNALS if campaign.cases[0].has(name)]
        if not names:
            raise InputError(
                f"{campaign.cases[0].name} has no hub or blade-root loads under a known name. Name the channels to "
                f"count, such as {listed(campaign.cases[0].file.channels.labels)}."
            )
        channels = (CountedChannel(n, self.smallest_ranges.get(n, 0.0), self.ultimate_loads.get(n)) for n in names)
        return Method(tuple(channels), self.exponents, self.residue, self.window, self.segment_s)

    def _with_details(self, result: Result, life: Lifetime, other: Lifetime | None) -> Result:
        return replace(
            result,
            tables=[
                tables.lifetime_table(life, self.years, self.equivalent_cycles),
                *([tables.comparison_table(life, other)] if other else []),
                tables.agreement_table(self.exponents, life.agreements),
                tables.wind_speeds_table(life),
                tables.cases_table(life, self.case_frequency_hz),
                tables.statistics_table(life),
            ],
            figures=[figures.comparison_figure(life, other)] if other else [],
            choosers=figures.choosers(life, other, self.case_frequency_hz, self.bins),
            verdict=self._verdict(),
            tabs=[tab for tab in figures.TABS if other or tab != figures.COMPARISON_TAB],
        )

    def _verdict(self) -> Verdict:
        text = (
            f"Equivalent loads (DEL) are ranges, for {self.years:g} years at "
            f"{format_number(self.equivalent_cycles)} cycles. Residue: {RESIDUE_RULES[self.residue]}."
        )
        if self.ultimate_loads:
            text += f" Corrected to zero mean after Goodman: {listed(list(self.ultimate_loads))}."
        if self.smallest_ranges:
            text += f" Counted without their small cycles: {listed(list(self.smallest_ranges))}."
        return Verdict(text)

    def _summary(self, life: Lifetime, other: Lifetime | None, time_covered: float) -> list[Value]:
        lead = figures.leading_exponent(self.exponents)
        m, loads = self.exponents[lead], life.rainflow.lifetime[:, lead]
        values: dict[str, Value] = {}
        for place, (name, label, unit) in enumerate(zip(life.channels, life.labels, life.units, strict=True)):
            key = re.sub(r"\W+", "_", f"del_{name}_m{m:g}".lower())
            key += f"_{place}" * (key in values)
            short = re.sub(r" (?:force|moment)(?= [FM])", "", label) if label != name else label
            headline = place < _HEADLINES - (other is not None)
            words = "Damage-equivalent range over the lifetime, by rainflow."
            values[key] = Value(key, f"DEL {short}, m = {m:g}", loads[place], unit, 4, headline, "lower", words)
        difference = life.agreements[lead].mean
        summary = [
            *values.values(),
            Value(
                "dirlik_difference",
                f"Dirlik's difference, m = {m:g}",
                None if np.isnan(difference) else difference,
                "%",
                2,
                headline=True,
                help="The mean, over all cases and channels, of Dirlik's equivalent load over rainflow's, less 1.",
            ),
            Value("residue", "Residue", RESIDUE_RULES[self.residue]),
            Value("time_covered", "Time covered", time_covered, "%"),
        ]
        if other is not None and (loads > 0.0).any():
            changes = other.rainflow.lifetime[loads > 0.0, lead] / loads[loads > 0.0] - 1.0
            label = f'Largest change in "{other.name}"'
            summary.append(Value("largest_change", label, changes[np.abs(changes).argmax()], "%", 2, True, "lower"))
        return summary

    def _warnings(self, life: Lifetime) -> list[str]:
        warnings = []
        skewness = np.array([[abs(count.skewness) for count in own] for own in life.counts])
        kurtosis = np.array([[abs(count.excess_kurtosis) for count in own] for own in life.counts])
        far = (skewness > _GAUSSIAN_SKEWNESS) | (kurtosis > _GAUSSIAN_KURTOSIS)
        damage_of_far = (life.rainflow.shares * far[:, :, None]).sum(axis=0).max(axis=1)
        if names := [label for label, share in zip(life.labels, damage_of_far, strict=True) if share > _MUCH_DAMAGE]:
            warnings.append(
                f"{listed(names)}: far from Gaussian in cases that do much of the damage, so Dirlik's method does "
                "not hold. Use the rainflow values."
            )
        if short := [case.name for case in life.cases if case.duration_s + case.step_s < 1.5 * self.segment_s]:
            warnings.append(
                f"{listed(short)}: too short to average segments of {self.segment_s:g} s, so the spectrum and "
                "Dirlik's values rest on one segment. Shorten the segment, or use longer runs."
            )
        if self.segment_s < 20.0:
            warnings.append(
                f"Segments of {self.segment_s:g} s do not resolve the slow part of a wind load, so Dirlik's values "
                "are likely too high. About 100 s is usual."
            )
        if self.residue == "discard":
            warnings.append("The residue holds each record's largest cycle. Discarding it understates the damage.")
        return warnings
