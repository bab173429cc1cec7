"""A site's live view: its distribution and, for a measured one, what was found in its files."""

from dataclasses import replace

from engine.common.errors import Action, InputError
from engine.project.sites import MeasuredSite, Site
from engine.results.figures import Figure, Line
from engine.results.result import Result, Value, Verdict
from engine.studies.context import Context
from engine.studies.shared import site_figures, site_records
from engine.studies.shared.measured_site import Measurements, assess, read_measurements, site_action
from engine.studies.shared.sites import open_site
from engine.wind.climate import SiteWind
from engine.wind.hub import Mast

_WIND_TAB = "Wind"


def view(context: Context) -> Result:
    name = context.key.name
    site = context.item("sites", name, Site)
    if not isinstance(site, MeasuredSite):
        return _wind_view(open_site(context, name))
    found = read_measurements(context, name, site)
    try:
        assessed = assess(context, name, site)
    except InputError as error:
        # What was found is most needed when it is not enough.
        stopped = Result(verdict=Verdict(str(error), "bad"), warnings=found.notes, actions=error.actions)
        return _with_records(stopped, name, site, found, None)
    result = _wind_view(assessed.wind)
    summary = [*result.summary, Value("shear_exponent", "Shear exponent α", assessed.hub.exponent, "", 3, True)]
    figures = list(result.figures)
    if assessed.coverage:
        summary.append(Value("coverage", "Coverage", assessed.coverage.overall, "%", headline=True))
        figures.append(site_records.coverage_figure(assessed.coverage))
    result = replace(result, summary=summary, figures=figures, warnings=assessed.warnings, actions=assessed.actions)
    return _with_records(result, name, site, found, assessed.mast)


def drawing(context: Context) -> Figure | None:
    """The density of a class or a Weibull site. A measured one would have to be read first."""
    if isinstance(context.item(*context.key, Site), MeasuredSite):
        return None
    wind = open_site(context, context.key.name)
    speeds = site_figures.plotted_speeds(wind)
    curve = Line(f"Mean {wind.mean_m_s:.2f} m/s", speeds, wind.distribution.pdf(speeds), fill_to=0.0)
    return Figure("site", "Wind at hub height", site_figures.SPEED, site_figures.DENSITY, [curve])


def _wind_view(wind: SiteWind) -> Result:
    figures = [site_figures.density_figure(wind, _WIND_TAB), *site_figures.turbulence_figures(wind, _WIND_TAB)]
    return Result(site_figures.wind_values(wind), figures=figures, verdict=site_figures.class_verdict(wind))


def _with_records(result: Result, name: str, site: MeasuredSite, found: Measurements, mast: Mast | None) -> Result:
    tables, choosers, actions = site_records.found_tables(found, mast), [], list(result.actions)
    if found.cleaned:
        tables.append(site_records.cleaning_table(found.cleaned))
        choosers.append(site_records.history_chooser(found.cleaned, mast))
    if mast and not site.speed_columns:
        heights = {one.name: one.source.height_m for one in mast.anemometers}
        actions.append(site_action(name, Action("Edit the speed columns", {("speed_columns",): heights})))
    tabs = [site_records.FOUND_TAB, *([_WIND_TAB] if result.figures else [])]
    return replace(result, tables=tables, choosers=choosers, actions=actions, tabs=tabs, files=found.files)
