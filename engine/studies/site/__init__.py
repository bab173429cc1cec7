"""The wind at a site, after Rezaei and Nejad (2023)."""

from dataclasses import replace
from typing import ClassVar, Literal

from engine.project.fields import reference
from engine.project.sites import MeasuredSite, Site
from engine.results.result import Column, Result, Table, Value
from engine.studies.context import Context, Study
from engine.studies.shared import site_figures, site_records
from engine.studies.shared.measured_site import Assessment, assess
from engine.studies.shared.sites import open_site
from engine.studies.site import fitting, profile, rose
from engine.wind.climate import SiteWind
from engine.wind.distributions import Weibull
from engine.wind.record import Record

_WIND_TAB = "Class"


class SiteStudy(Study):
    """The wind at hub height: its distribution, shear, turbulence and direction, and the IEC class that it falls in."""

    type: Literal["site"] = "site"
    site: str = reference("Site", "sites")

    method: ClassVar[str] = (
        "Each record of the anemometer nearest hub height is scaled by a power or log law. Nine distributions are "
        "fitted to the speeds above zero by maximum likelihood, and ranked by seven measures on bins of 1 m/s, after "
        "Rezaei and Nejad (2023). The wind class follows from the annual mean, and the turbulence category from the "
        "90 % quantile of the standard deviation, after IEC 61400-1. Extreme winds are not judged."
    )

    def run(self, context: Context) -> Result:
        site = context.item("sites", self.site, Site)
        if not isinstance(site, MeasuredSite):
            return _class_result(open_site(context, self.site))
        assessed = assess(context, self.site, site)
        ranking = fitting.rank(assessed.hub)
        result = _class_result(assessed.wind)
        summary = [*result.summary, *_measured_values(assessed), *fitting.values(ranking)]
        result = replace(result, summary=summary, warnings=assessed.warnings, actions=assessed.actions)
        if context.summary_only:
            return result
        context.progress(0.5, "Testing the shear methods")
        parts = [fitting.part(assessed, ranking), profile.part(assessed), rose.part(assessed), _records_part(assessed)]
        return replace(
            result,
            figures=[figure for part in (result, *parts) for figure in part.figures],
            tables=[table for part in (*parts, result) for table in part.tables],
            choosers=[chooser for part in parts for chooser in part.choosers],
            tabs=[_WIND_TAB, fitting.TAB, fitting.RANKING_TAB],
        )


def _class_result(wind: SiteWind) -> Result:
    tables = []
    if measured := wind.measured_turbulence:
        columns = [
            Column("wind_speed_m_s", "Wind speed", measured.speeds_m_s, "m/s"),
            Column("records", "Records", measured.records),
            Column("mean", "Mean intensity", measured.mean, "%"),
            Column("representative", "90 % quantile", measured.representative, "%"),
        ]
        tables.append(Table("turbulence", "Turbulence at hub height", columns))
    figures = [site_figures.density_figure(wind, _WIND_TAB), *site_figures.turbulence_figures(wind, _WIND_TAB)]
    verdict = site_figures.class_verdict(wind)
    return Result(site_figures.wind_values(wind), tables, figures, verdict=verdict, files=wind.files)


def _measured_values(assessed: Assessment) -> list[Value]:
    hub, source = assessed.hub, assessed.measurements.source
    weibull = hub.fits["weibull"]
    assert isinstance(weibull, Weibull)
    reference = assessed.mast.anemometers[assessed.mast.reference] if assessed.mast else None
    exponent_label = "Shear exponent α" + (", assumed" if hub.exponent_assumed else "")
    return [
        Value("weibull_shape", "Weibull shape k", weibull.shape, digits=3, headline=True),
        Value("weibull_scale_m_s", "Weibull scale A", weibull.scale, "m/s", 3, headline=True),
        Value("shear_exponent", exponent_label, hub.exponent, digits=3, help="Its mean, where it varies."),
        Value("measured_height_m", "Height of the anemometer", hub.measured_height_m, "m"),
        Value("measured_mean_m_s", "Mean at the anemometer", hub.measured_mean_m_s, "m/s", 3),
        Value("records_read", "Records read", len(source.times_s) if isinstance(source, Record) else None),
        Value("records", "Records used", reference.valid if reference else None),
        Value("coverage", "Coverage", assessed.coverage.overall if assessed.coverage else None, "%"),
        Value(
            "calm_share", "Calms", hub.sample.calm_share, "%", help="Records of exactly 0, which the fits leave out."
        ),
    ]


def _records_part(assessed: Assessment) -> Result:
    found, coverage = assessed.measurements, assessed.coverage
    tables = site_records.found_tables(found, assessed.mast)
    if found.cleaned is None or coverage is None:
        return Result(tables=tables)
    return Result(
        tables=[site_records.cleaning_table(found.cleaned), *tables, site_records.months_table(coverage)],
        figures=[site_records.coverage_figure(coverage)],
        choosers=[site_records.history_chooser(found.cleaned, assessed.mast)],
    )
