"""The parameters of the main-bearing study, and how its result is put together."""

from dataclasses import replace
from functools import partial
from typing import ClassVar, Literal

import numpy as np

from engine.bearings.ratings import reliability_factor
from engine.common.errors import InputError
from engine.project.fields import parameter, reference
from engine.project.keys import ItemKey
from engine.project.lubricant import Lubricant
from engine.project.project import Project
from engine.results.formatting import format_number, format_quantity
from engine.results.result import LIFE_DIGITS, Chooser, Result, Verdict
from engine.studies.context import Context, Study
from engine.studies.main_bearing import figures, history, ranking, tables
from engine.studies.main_bearing.rating import RatedCampaign, rate_campaign, time_shares
from engine.studies.main_bearing.sketch import sketch
from engine.studies.shared.life_bars import design_life_parameter
from engine.studies.shared.load_path import LoadedSupport, animation, case_label, open_support
from engine.studies.shared.main_shaft import chosen_support, open_driven_shaft
from engine.studies.shared.sites import open_site
from engine.studies.shared.weights import Weights, weigh

_DENSITY_TAB = "Load density"
_TABS = (
    figures.LOADS_TAB,
    figures.LIFE_TAB,
    ranking.TAB,
    history.TAB,
    figures.ROWS_TAB,
    _DENSITY_TAB,
    "Animation",
    "Tables",
)
_RANKING_SAMPLES, _RANKING_SAMPLES_IF_SLOW = 1500, 600


class MainBearingStudy(Study):
    """Roller loads, contact pressure and rating lives of a main bearing, from every time step of a load campaign."""

    type: Literal["main-bearing"] = "main-bearing"
    loads: str = reference("Loads", "loads")
    shaft: str = reference("Shaft", "shafts", help="It carries the hub loads to the bearing.")
    support: str | None = parameter("Support", None, blank="the first with a bearing", help="Its name in the shaft.")
    site: str | None = reference("Site", "sites", None, blank="cases weigh equally")
    design_life_years: float = design_life_parameter()
    reliability_percent: float = parameter(
        "Reliability", 90.0, ge=90, le=99.95, unit="%", step=0.5, help="Of the modified lives. The others are at 90 %."
    )
    lubricant: Lubricant = parameter("Lubricant", Lubricant(), help="Only the modified lives depend on it.")

    method: ClassVar[str] = (
        "The hub loads of every time step are carried through the shaft to the bearing, and shared among its rolling "
        "elements as a static load; a spherical roller bearing follows Hart (2020), with exact Hertz contacts and "
        "clearance. Each step is rated at its own speed after ISO 281 and ISO/TS 16281, and the damage is summed over "
        "the steps and the site's wind. Static safety is after ISO 76. A rating life covers subsurface fatigue, and "
        "neither wear nor micropitting."
    )

    def is_live(self, project: Project) -> bool:
        context = Context(project, ItemKey("shafts", self.shaft))
        try:
            shaft = open_driven_shaft(context, self.shaft)
            return LoadedSupport(shaft, chosen_support(context, self.shaft, self.support)).is_quick
        except InputError:
            return True  # so that the message shows at once

    def rate(self, context: Context) -> RatedCampaign:
        """Every case rated, for any site."""
        support, campaign = open_support(context, self.loads, self.shaft, self.support, needs_bearing=True)
        factor = reliability_factor(self.reliability_percent / 100)
        return rate_campaign(context, support, campaign, self.lubricant.in_operation(), factor)

    def run(self, context: Context) -> Result:
        site, rated = open_site(context, self.site), self.rate(context)
        cases = rated.campaign.cases
        weights = weigh(cases, site)
        answer = Result(
            summary=tables.summary(rated, weights),
            warnings=[*rated.warnings(weights), *weights.warnings, *rated.campaign.warnings],
            verdict=self._verdict(rated, weights, []),
            files=[*rated.campaign.files, *weights.files],
        )
        if context.summary_only:
            return answer
        samples = _RANKING_SAMPLES if rated.support.is_quick else _RANKING_SAMPLES_IF_SLOW
        brief = sketch(context, rated.support, cases, time_shares(weights), samples)
        labels, show = [case_label(case) for case in cases], partial(history.case_detail, rated)
        shown = tuple(map(rated.shown_case, range(len(cases))))
        answer = replace(
            answer,
            tables=[tables.case_table(rated, weights), tables.wind_table(rated, weights)],
            figures=[
                *figures.load_figures(rated, weights),
                *figures.life_figures(rated, weights, self.design_life_years),
                *figures.sharing_figures(rated),
                brief.density.figure("density", "Density of the radial load over the year", _DENSITY_TAB),
            ],
            choosers=[Chooser("case", "Case", labels, show, history.TAB, rated.worst_case)],
            animation=animation(rated.support, shown, rated.worst_case, float(rated.column("max_loads").max())),
            tabs=_TABS,
        )
        context.publish(lambda: replace(answer, figures=[*answer.figures, *ranking.ranking_figures(None, rated)]))
        effects = ranking.rank(context, rated, brief, weights, self.lubricant, site.distribution if site else None)
        if not effects:
            return answer
        return replace(
            answer,
            tables=[*answer.tables, ranking.ranking_table(effects)],
            figures=[*answer.figures, *ranking.ranking_figures(effects, rated)],
            verdict=self._verdict(rated, weights, effects),
        )

    def _verdict(self, rated: RatedCampaign, weights: Weights, effects: list[ranking.Effect]) -> Verdict | None:
        if not weights.shares.any():
            return None
        years = rated.years(weights)
        reference_life, modified = (format_quantity(years[key], "years", LIFE_DIGITS) for key in ("l10r", "l10mr"))
        short = [key for key in ("l10r", "l10mr") if years[key] < self.design_life_years]
        outcome = ("Both reach", "Only one reaches", "Neither reaches")[len(short)]
        text = (
            f"The reference life is {reference_life}, and {modified} with this lubricant at "
            f"{self.reliability_percent:g} % reliability. {outcome} the design life of "
            f"{self.design_life_years:g} years."
        )
        if guessed := [effect for effect in effects if effect.estimated and effect.size(0) > 0.005]:
            lives = years["l10r"] * (1 + np.append(guessed[0].changes[:, 0], 0.0))
            low, high = (format_number(life, LIFE_DIGITS) for life in (np.nanmin(lives), np.nanmax(lives)))
            cause = f"{guessed[0].label} {guessed[0].step}"
            text += f" The reference life rests on estimates: {cause} alone gives {low} to {high} years."
        is_dented = rated.static_safeties.min() < 1
        if is_dented:
            text += " The highest load is above the static rating."
        return Verdict(text, "bad" if "l10mr" in short or is_dented else "warning" if short else "good")
