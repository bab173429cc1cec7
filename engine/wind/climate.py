"""The wind at hub height, as every type of site gives it to the studies."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from engine.common.arrays import Floats
from engine.wind.distributions import Distribution
from engine.wind.iec import REFERENCE_INTENSITIES, class_of, normal_turbulence
from engine.wind.turbulence import Turbulence


@dataclass(frozen=True, eq=False)
class SiteWind:
    name: str
    mean_m_s: float
    distribution_name: str
    distributions: Mapping[str, Distribution]
    """Every distribution that could weigh the cases, calms included."""
    turbulence_category: str | None = None
    measured_turbulence: Turbulence | None = None
    hub_height_m: float | None = None
    warnings: tuple[str, ...] = ()
    files: tuple[Path, ...] = ()
    part_year: bool = False

    @property
    def distribution(self) -> Distribution:
        return self.distributions[self.distribution_name]

    @property
    def wind_class(self) -> str:
        return class_of(self.mean_m_s)

    def turbulence_m_s(self, speeds: ArrayLike) -> Floats:
        """The representative standard deviation, which is its 90 % quantile. NaN where it is not known."""
        if self.measured_turbulence is not None:
            return self.measured_turbulence.deviation_at(speeds)
        return normal_turbulence(REFERENCE_INTENSITIES.get(self.turbulence_category or "", np.nan), speeds)
