"""The parameters of the study, its summary and its verdict."""

import math
from dataclasses import replace
from typing import Any, ClassVar, Literal

from engine.bearings import oscillation
from engine.bearings.four_point import MOMENT_FACTOR
from engine.bearings.ratings import reliability_factor
from engine.project.fields import Model, parameter, reference
from engine.results.formatting import format_number
from engine.results.result import LIFE_DIGITS, Result, Value, Verdict
from engine.studies.context import Context, Study
from engine.studies.pitch_bearing import comparison, figures
from engine.studies.pitch_bearing.animation import animation
from engine.studies.pitch_bearing.life import PitchLife, load_campaign, pitch_life
from engine.studies.shared.life_bars import design_life_parameter
from engine.studies.shared.sites import open_site
from engine.studies.shared.weights import weigh

_MODIFIER: dict[str, Any] = {"group": "Modified life", "assumed": True}
_TABS = (
    comparison.SITES_TAB,
    figures.LIFE_TAB,
    comparison.DURATION_TAB,
    comparison.FITS_TAB,
    figures.BALLS_TAB,
    "Animation",
    "Tables",
)


class OtherSite(Model):
    """A site to set beside the study's own."""

    site: str = reference("Site", "sites")
    loads: str | None = reference("Its own campaign", "loads", None, blank="the study's")


class PitchBearingStudy(Study):
    """A pitch bearing's life at a site after NREL's DG03, and whether one designed for an IEC class lasts there."""

    method: ClassVar[str] = (
        "The blade-root loads give DG03's equivalent thrust load, weighted by the pitch movement made under it. Pitch "
        "cycles are counted by rainflow, and each is rated with the oscillation rating for its swing (Harris, "
        "Rumbarger and Butterfield 2009). The reference life follows ISO/TS 16281 from the ball loads between rigid "
        "rings. Life ratios against the IEC classes follow Rezaei and Nejad (2023), by time and also by travel."
    )

    type: Literal["pitch-bearing"] = "pitch-bearing"
    loads: str = reference("Loads", "loads")
    bearing: str = reference("Bearing", "bearings", types=("four-point-ball",))
    site: str | None = reference("Site", "sites", None, blank="equal weights")
    moment_factor: float = parameter(
        "Moment factor",
        MOMENT_FACTOR,
        ge=1,
        le=5,
        step=0.1,
        help="On M/Dpw in the equivalent load: 2.5 as Rezaei and Nejad have it, 2 in DG03 of 2009.",
    )
    design_life_years: float = design_life_parameter()
    other_sites: tuple[OtherSite, ...] = parameter("Other sites", (), group="Comparison", max_length=100)
    design_loads: tuple[str, ...] = reference(
        "Campaigns of other designs",
        "loads",
        (),
        group="Comparison",
        help="Of other turbulence categories, or offshore. Classes I to III are rated on each of them too.",
    )
    reliability_percent: float = parameter("Reliability", 90.0, unit="%", ge=90, le=99.95, group="Modified life")
    hardness_hrc: float = parameter("Raceway hardness", 58.0, unit="HRC", ge=30, le=70, step=0.5, **_MODIFIER)
    lubrication_factor: float = parameter(
        "Lubrication factor a₃", 0.1, gt=0, le=5, step=0.05, help="0.1 is ISO 281's value without a film.", **_MODIFIER
    )
    support_factor: float = parameter(
        "Support factor a₄", 0.85, gt=0, le=1, step=0.05, help="For the give of hub and blade root.", **_MODIFIER
    )

    @property
    def life_factor(self) -> float:
        """a1·a2·a3·a4 of DG03."""
        material = oscillation.hardness_factor(self.hardness_hrc)
        return (
            reliability_factor(self.reliability_percent / 100)
            * material
            * self.lubrication_factor
            * self.support_factor
        )

    def life(self, context: Context) -> PitchLife:
        """At the study's own site."""
        return pitch_life(context, self.loads, self.bearing, self.site, self.moment_factor)

    def run(self, context: Context) -> Result:
        life = self.life(context)
        summary = [*self._lives(life), *_loads(life), *_movement(life)]
        files = [*life.loaded.campaign.files, *life.weights.files]
        result = Result(summary, warnings=life.warnings + self.own_warnings(life), files=files)
        if context.summary_only:
            return result
        names = dict.fromkeys(
            [self.loads, *self.design_loads, *(other.loads or self.loads for other in self.other_sites)]
        )
        campaigns = {
            name: life.loaded if name == self.loads else load_campaign(context, name, self.bearing, self.moment_factor)
            for name in names
        }
        others = []
        for other in self.other_sites:
            loaded, wind = campaigns[other.loads or self.loads], open_site(context, other.site)
            others.append(PitchLife(loaded, wind, weigh(loaded.campaign.cases, wind)))
        sites = [one for one in (life, *others) if one.site and one.weights.bins is not None]
        designs = []
        if sites:
            designs = comparison.designs_on(
                [campaigns[name] for name in dict.fromkeys([self.loads, *self.design_loads])]
            )
        warnings = [*result.warnings, *(text for loaded in campaigns.values() for text in loaded.campaign.warnings)]
        if uncompared := [name for name in self.design_loads if all(one.campaign != name for one in designs)]:
            warnings.append(
                f'The campaign "{uncompared[0]}" enters no life ratio. That needs a site, and cases at two wind '
                "speeds or more, not weighed by hours, in both campaigns."
            )
        for one in others:
            warnings += [f'Site "{one.site.name}": {text}' for text in one.weights.warnings if one.site]
            warnings += one.turbulence_warnings()
        result = replace(
            result,
            warnings=list(dict.fromkeys(warnings)),
            files=[
                *(path for loaded in campaigns.values() for path in loaded.campaign.files),
                *(path for one in (life, *others) for path in one.weights.files),
            ],
            verdict=self._verdict(life, designs if life in sites else []),
        )
        return _with_details(result, life, sites, designs)

    def _lives(self, life: PitchLife) -> list[Value]:
        factor = self.life_factor
        style: dict[str, Any] = {"unit": "years", "digits": LIFE_DIGITS, "better": "higher"}
        return [
            Value("l10_years", "L10 after DG03", life.l10_years, headline=True, **style),
            Value("l10r_years", "L10r from ball loads", life.l10r_years, headline=True, **style),
            Value("l10m_years", "Modified life Lnm", factor * life.l10_years, **style),
            Value("l10mr_years", "Modified reference life Lnmr", factor * life.l10r_years, **style),
            Value("life_factor", "Life factors a₁·a₂·a₃·a₄", factor, digits=3),
            Value("time_covered", "Time covered", life.weights.time_covered, "%"),
        ]

    def own_warnings(self, life: PitchLife) -> list[str]:
        warnings = []
        if self.hardness_hrc < oscillation.FULL_HARDNESS_HRC:
            warnings.append("A raceway under 58 HRC also dents sooner, which the static safeties leave out.")
        if life.per_year("dither_travel") > 0.05 * life.per_year("travel"):
            share = 100 * life.per_year("dither_travel") / life.per_year("travel")
            warnings.append(
                f"{share:.0f} % of the pitch travel is dither, which may wear the raceways before they tire."
            )
        return warnings

    def _verdict(self, life: PitchLife, designs: list[comparison.Design]) -> Verdict:
        against_classes = f" {comparison.site_verdict(life, designs)}" if designs else ""
        safety = min(life.loaded.static_safety, life.loaded.peak.pressure_safety[0])
        dented = f" The highest load would dent the raceways: the static safety is {safety:.2f}." if safety < 1 else ""
        if math.isinf(life.l10_years):
            text = "The blade does not pitch in these cases, so no fatigue life follows from them."
            return Verdict(text + dented, "bad" if dented else "warning")
        guideline, reference_life = (format_number(value, LIFE_DIGITS) for value in (life.l10_years, life.l10r_years))
        lasting = [value >= self.design_life_years for value in (life.l10_years, life.l10r_years)]
        judged = ("Both fall short of", "Only one reaches", "Both reach")[sum(lasting)]
        subject = "With its assumed geometry, this bearing" if life.assumed else "This bearing"
        return Verdict(
            f"{subject} rates {guideline} years after DG03 and {reference_life} from its ball loads. "
            f"{judged} {self.design_life_years:g} years.{dented}{against_classes}",
            "bad" if dented or not any(lasting) else "good" if all(lasting) else "warning",
        )


def _with_details(result: Result, life: PitchLife, sites: list[PitchLife], designs: list[comparison.Design]) -> Result:
    tables, drawn = comparison.distribution_results(life)
    if designs:
        tables.append(comparison.sites_table(sites, designs))
        drawn += comparison.ratio_figures(sites, designs)
    if designs and life in sites:
        tables.append(comparison.ratio_table(life, designs))
    drawn += comparison.duration_figures(sites if life in sites else [life, *sites], designs) + figures.figures(life)
    return replace(
        result, tables=tables + figures.tables(life), figures=drawn, animation=animation(life.loaded), tabs=_TABS
    )


def _loads(life: PitchLife) -> list[Value]:
    loaded, peak = life.loaded, life.loaded.peak
    safety = loaded.static_safety
    time = life.weights.shares.sum()
    by_time = (life.load_cubed_by_time / time) ** (1 / 3) / 1e3 if time else None
    return [
        Value("dynamic_rating_kn", "Axial rating C_a", loaded.model.dynamic_rating / 1e3, "kN"),
        Value("equivalent_load_kn", "Equivalent load P_ea", figures.equivalent_load_kn(life), "kN", 4, True, "lower"),
        Value("equivalent_load_by_time_kn", "The same, weighted by time", by_time, "kN"),
        Value("max_element_load_kn", "Peak ball load", peak.max_element_load[0] / 1e3, "kN", better="lower"),
        Value("max_pressure_mpa", "Peak pressure", peak.max_pressure[0] / 1e6, "MPa", 4, True, "lower"),
        Value(
            "static_safety", "Static safety", safety, "", 3, True, "higher", "With DG03's estimate of the ball load."
        ),
        Value("pressure_safety", "Static safety from ball loads", peak.pressure_safety[0], digits=3, better="higher"),
        Value("rating_safety", "Static safety C₀a/P₀a", peak.static_safety[0], digits=3, help="After ISO 76."),
        Value("turbulence_ratio", "Site's turbulence over the cases'", life.turbulence_ratio(), digits=3),
    ]


def _movement(life: PitchLife) -> list[Value]:
    travel, cycles, time = life.per_year("travel"), life.per_year("cycles"), life.weights.shares.sum()

    def share(name: str, whole: float) -> float | None:
        return life.per_year(name) / whole if whole else None

    still = life.weights.shares @ life.loaded.by_case("still_share") / time if time else None
    return [
        Value("travel_deg_per_year", "Pitch travel", math.degrees(travel), "°/year"),
        Value("cycles_per_year", "Pitch cycles", cycles, "1/year"),
        Value("mean_swing_deg", "Mean swing", math.degrees(travel / (2 * cycles)) if cycles else None, "°", 3),
        Value("critical_swing_deg", "Critical swing", math.degrees(oscillation.critical_swing(life.loaded.model)), "°"),
        Value("small_swing_share", "Travel in swings under it", share("small_travel", travel), "%"),
        Value("dither_swing_deg", "Dither swing", math.degrees(figures.dither_swing(life)) if travel else None, "°", 2),
        Value("dither_share", "Travel in dither", share("dither_travel", travel), "%", help="It risks wear."),
        Value("dither_cycle_share", "Cycles in dither", share("dither_cycles", cycles), "%"),
        Value("still_share", "Time without pitching", still, "%"),
    ]
