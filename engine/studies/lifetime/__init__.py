"""One page that answers whether a design lasts at its sites."""

import time
from collections.abc import Iterator
from typing import Literal, Self

from pydantic import model_validator

from engine.common.errors import InputError
from engine.project.fields import FieldError, parameter, reference
from engine.project.keys import ItemKey
from engine.project.project import Project
from engine.results.result import Result
from engine.studies.context import Context, Study
from engine.studies.lifetime import parts
from engine.studies.lifetime.oil import GearboxOil
from engine.studies.lifetime.overview import overview
from engine.studies.main_bearing import MainBearingStudy
from engine.studies.pitch_bearing import PitchBearingStudy
from engine.studies.shaft_life import ShaftLifeStudy
from engine.studies.shared.life_bars import design_life_parameter
from engine.studies.shared.sites import open_site

_PATIENCE_S = 0.4  # a run that takes longer shows the parts that it has so far


class LifetimeStudy(Study):
    """Does this design last here? The lives of its bearings and shafts side by side, at one site or several."""

    method = """Each part is rated as in its own study, and weighed by the wind of each site. Gearbox bearings follow
    ISO/TS 16281 on their flexible shaft, at the torque and speed of every time step, through the shaft's speed ratio
    and with no losses. Every life is the one that 90 % of such parts reach; a pitch bearing's is the shorter of its
    two. Bearing lives scatter after Weibull, with a slope of 9/8 for rollers and 10/9 for balls, and shaft lives
    log-normally. Parts fail independently, and the system fails with the first of them. Only fatigue is covered."""

    type: Literal["lifetime"] = "lifetime"
    studies: tuple[str, ...] = reference(
        "Parts, by their studies",
        "studies",
        (),
        types=("main-bearing", "pitch-bearing", "shaft-life"),
        help="Each gives one part, with its loads and settings. Its own site and design life are set aside.",
    )
    sites: tuple[str, ...] = reference(
        "Sites", "sites", (), blank="cases weigh equally", help="The page is for the first; the others stand beside it."
    )
    design_life_years: float = design_life_parameter()
    blades: int = parameter("Blades", 3, ge=1, le=6, group="Advanced", help="The system has a pitch bearing for each.")
    gearbox_shafts: tuple[str, ...] = reference(
        "Shafts", "shafts", (), group="Gearbox bearings", help="Every bearing on these shafts is a part."
    )
    loads: str | None = reference(
        "Loads", "loads", None, group="Gearbox bearings", blank="those of the first study", help="For torque and speed."
    )
    lubricant: GearboxOil = parameter("Gearbox oil", GearboxOil(), help="Only the modified lives depend on it.")

    @model_validator(mode="after")
    def _has_parts(self) -> Self:
        if not self.studies and not self.gearbox_shafts:
            raise FieldError(
                "studies",
                "There are no parts yet. Choose main-bearing, pitch-bearing or shaft-life studies, or gearbox shafts.",
            )
        if not self.studies and self.loads is None:
            raise FieldError("loads", "The gearbox bearings take their torque and speed from a campaign. Choose one.")
        return self

    def is_live(self, project: Project) -> bool:
        keys = [ItemKey("studies", name) for name in self.studies]
        return all(
            project.item(key, Study).is_live(project) for key in keys if project.has(key) and not project.problems(key)
        )

    def run(self, context: Context) -> Result:
        first_site, *other_sites = dict.fromkeys(self.sites) or [None]
        site, rated, found = open_site(context, first_site), [], []
        show_at = time.monotonic() + _PATIENCE_S
        for at_site in self._rate(context):
            rated.append(at_site)
            found.append(at_site(site))
            if time.monotonic() > show_at:
                context.publish(lambda: overview(context, {first_site: found[:]}, self.design_life_years, whole=False))
                show_at = time.monotonic() + _PATIENCE_S
        _check(found)
        by_site = {first_site: found}
        by_site |= {name: [at_site(open_site(context, name)) for at_site in rated] for name in other_sites}
        return overview(context, by_site, self.design_life_years, whole=True)

    def _rate(self, context: Context) -> Iterator[parts.AtSite]:
        loads = self.loads
        for name in dict.fromkeys(self.studies):
            study = context.item("studies", name, Study)
            assert isinstance(study, MainBearingStudy | PitchBearingStudy | ShaftLifeStudy)
            loads = loads or study.loads
            try:
                if isinstance(study, PitchBearingStudy):
                    yield parts.pitch_bearings(context, study, self.blades)
                elif isinstance(study, MainBearingStudy):
                    yield parts.main_bearing(context, study)
                else:
                    yield parts.shaft(context, study)
            except InputError as error:  # an overview that lacked a part would mislead
                raise InputError(f'In study "{name}": {error}', error.actions) from error
        for name in dict.fromkeys(self.gearbox_shafts):
            assert loads is not None
            yield from parts.gearbox_bearings(context, name, loads, self.lubricant, len(self.gearbox_shafts) == 1)


def _check(found: list[parts.Part]) -> None:
    identities = [(part.name, part.shaft) for part in found]
    for part in found:
        if identities.count((part.name, part.shaft)) > 1:
            raise InputError(f"{part.name} is rated by two of the studies, and would count twice. Keep one of them.")
        if not part.weights.shares.any():
            raise InputError(
                f'{part.name} has no life to rate: no case of loads "{part.campaign.name}" stands for any time in '
                "operation at this site. Add production cases."
            )
