"""A shaft's fatigue life and static safety under a campaign."""

from dataclasses import replace
from typing import Literal

from engine.project.fields import parameter, reference
from engine.project.shafts import Shaft
from engine.results.result import Result
from engine.studies.context import Context, Study
from engine.studies.shaft_life.places import Notch, place_warnings, places_on
from engine.studies.shaft_life.presentation import Findings
from engine.studies.shaft_life.rating import RatedShaft, Wanted, rate_shaft
from engine.studies.shared.campaign import open_campaign
from engine.studies.shared.life_bars import design_life_parameter
from engine.studies.shared.main_shaft import open_driven_shaft
from engine.studies.shared.shaft_drawing import outline
from engine.studies.shared.sites import open_site
from engine.studies.shared.weights import Weights, weigh


class ShaftLifeStudy(Study):
    """Fatigue life and static safety at every section and shoulder of a shaft, from every time step of a campaign."""

    method = """Bending, torque and thrust at every time step give the nominal stress of a point on the surface, which
    turns with the shaft and so sees bending reverse. Amplitudes are raised by notch, size and surface factors after
    DIN 743. Normal and shear stress are combined as von Mises components, counted by rainflow after ASTM E1049,
    corrected for their mean after Goodman, and summed after Miner on an S-N curve with no endurance limit. The curve
    gives the median life; L10 is the life of a shaft whose strength 90 % exceed. Static safety is the yield strength
    over the highest nominal von Mises stress."""

    type: Literal["shaft-life"] = "shaft-life"
    loads: str = reference("Loads", "loads")
    shaft: str = reference(
        "Shaft",
        "shafts",
        help="With a hub it takes the hub loads; without, the rotor's torque through its speed ratio.",
    )
    site: str | None = reference("Site", "sites", None, blank="cases weigh equally")
    design_life_years: float = design_life_parameter()
    strength_scatter_percent: float = parameter(
        "Scatter of strength",
        8.0,
        ge=0,
        le=30,
        unit="%",
        step=0.5,
        assumed=True,
        help="The standard deviation of fatigue strength from shaft to shaft, taken as log-normal. "
        "Set it to 0 if the S-N curve already allows for scatter.",
    )
    notches: tuple[Notch, ...] = parameter(
        "Notches", (), max_length=50, help="Keyways, grooves and press fits. At a shoulder the larger factor counts."
    )

    def rate(self, context: Context, wanted: Wanted) -> RatedShaft:
        """Every case rated, for any site."""
        item, shaft = context.item("shafts", self.shaft, Shaft), open_driven_shaft(context, self.shaft)
        places = places_on(item, self.shaft, self.notches)
        campaign = open_campaign(context, self.loads, needs=("rotor_speed",))
        rated = rate_shaft(context, shaft, campaign, places, self.strength_scatter_percent / 100, wanted)
        return replace(rated, notes=[*rated.notes, *place_warnings(item, self.notches)])

    def warnings(self, context: Context, rated: RatedShaft, weights: Weights) -> list[str]:
        """Those of the campaign and the weights are not among them."""
        material = context.item("shafts", self.shaft, Shaft).material
        return [*rated.warnings(weights), *material.assumptions(rated.critical_place(weights).section.diameter)]

    def run(self, context: Context) -> Result:
        rated = self.rate(context, "critical place")
        weights = weigh(rated.campaign.cases, open_site(context, self.site))

        def answer(rated: RatedShaft) -> Result:
            findings = Findings(rated, weights, self.design_life_years)
            warnings = [*self.warnings(context, rated, weights), *weights.warnings, *rated.campaign.warnings]
            files = [*rated.campaign.files, *weights.files]
            brief = Result(findings.summary(), warnings=warnings, verdict=findings.verdict(), files=files)
            if context.summary_only:
                return brief
            return replace(brief, tables=findings.tables(), figures=findings.figures(outline(context, self.shaft)))

        if context.summary_only:
            return answer(rated)
        context.publish(lambda: answer(rated))
        return answer(self.rate(context, "every place"))
