"""From a site of any type to its wind at hub height."""

from typing import overload

from engine.project.sites import IecSite, MeasuredSite, Site, WeibullSite
from engine.studies.context import Context
from engine.wind.climate import SiteWind
from engine.wind.distributions import Weibull
from engine.wind.iec import CLASS_MEANS_M_S, class_distribution

__all__ = ["SiteWind", "open_site"]


@overload
def open_site(context: Context, name: str) -> SiteWind: ...
@overload
def open_site(context: Context, name: None) -> None: ...
def open_site(context: Context, name: str | None) -> SiteWind | None:
    """The named site's wind. A measured site is read and fitted once, and again only as far as an edit reaches."""
    if name is None:
        return None
    site = context.item("sites", name, Site)
    if isinstance(site, IecSite):
        distributions = {"rayleigh": class_distribution(site.wind_class)}
        return SiteWind(name, CLASS_MEANS_M_S[site.wind_class], "rayleigh", distributions, site.category)
    if isinstance(site, WeibullSite):
        weibull = Weibull(site.shape, site.scale_m_s)
        return SiteWind(name, weibull.mean, "weibull", {"weibull": weibull}, site.turbulence_category)
    from engine.studies.shared.measured_site import assess

    return assess(context, name, context.item("sites", name, MeasuredSite)).wind
