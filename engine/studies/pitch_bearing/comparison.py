"""Sites beside the IEC classes, and one site under each of its fitted distributions."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.common.arrays import Floats
from engine.common.units import HOURS_PER_YEAR
from engine.results.figures import Axis, Bars, Figure, Level, Line, Series
from engine.results.result import LIFE_DIGITS, Column, Table
from engine.studies.pitch_bearing.life import PitchCampaign, PitchLife
from engine.studies.shared.weights import weigh
from engine.wind.distributions import Distribution
from engine.wind.fits import LABELS
from engine.wind.iec import CLASS_MEANS_M_S, class_distribution

SITES_TAB, DURATION_TAB, FITS_TAB = "Site and classes", "Load duration", "Distributions"
_AS_LONG = 0.995
"""A ratio that rounds to 1.00 passes."""


@dataclass(frozen=True, eq=False)
class Design:
    """What a bearing may have been designed for: an IEC class, on some campaign."""

    wind_class: str
    label: str
    life: PitchLife

    @property
    def campaign(self) -> str:
        return self.life.loaded.campaign.name

    def by_time(self, site: PitchLife) -> float | None:
        """L(site)/L(class); Rezaei and Nejad, Eq 11."""
        return _ratio(self.life.load_cubed_by_time, site.load_cubed_by_time)

    def by_travel(self, site: PitchLife) -> float | None:
        return _ratio(self.life.per_year("travel_load_cubed"), site.per_year("travel_load_cubed"))

    def lower_ratio(self, site: PitchLife) -> float:
        return min((ratio for ratio in (self.by_time(site), self.by_travel(site)) if ratio is not None), default=np.inf)

    def shortfall(self, site: PitchLife) -> str:
        """It names the measure, since the other one may say the opposite."""
        lower = self.lower_ratio(site)
        measure = "travel" if lower == self.by_travel(site) else "time"
        return f"{100 * (1 - lower):.0f} % shorter than in {self.label} by {measure}"


def designs_on(campaigns: Sequence[PitchCampaign]) -> list[Design]:
    """The three classes on each campaign that wind speeds can weigh."""
    designs = []
    for loaded in campaigns:
        suffix = ""
        if len(campaigns) > 1:
            suffix = f"{loaded.turbulence_category() or ''} on {loaded.campaign.name}"
        for name in CLASS_MEANS_M_S:
            life = _under(loaded, class_distribution(name))
            if life.weights.bins is not None:
                designs.append(Design(name, f"class {name}{suffix}", life))
    return designs


def site_verdict(site: PitchLife, designs: Sequence[Design]) -> str:
    """By the lower of the two ratios."""
    lasting = [design.label for design in designs if design.lower_ratio(site) >= _AS_LONG]
    shorter = [design.shortfall(site) for design in designs if design.label not in lasting]
    if not shorter:
        return "A design for any class covers the site."
    covering = f"A design for {_joined_by(lasting, 'or')} covers" if lasting else "No class covers"
    return f"{covering} the site; the life is {_joined_by(shorter, 'and')}."


def ratio_table(site: PitchLife, designs: Sequence[Design]) -> Table:
    columns = [
        Column("class", "IEC class", [design.wind_class for design in designs]),
        Column("loads", "Campaign", [design.campaign for design in designs]),
        Column("turbulence", "Its turbulence", [design.life.loaded.turbulence_category() for design in designs]),
        Column("by_time", "Life ratio by time", [design.by_time(site) for design in designs], digits=3),
        Column("by_travel", "Life ratio by travel", [design.by_travel(site) for design in designs], digits=3),
        Column("l10_years", "L10 in the class", [design.life.l10_years for design in designs], "years", LIFE_DIGITS),
    ]
    note = "Life at the site over life in the class. By time takes the pitch movement to be the same in both."
    return Table("life_ratios", "Life ratios", columns, note=note)


def sites_table(sites: Sequence[PitchLife], designs: Sequence[Design]) -> Table:
    winds = [life.site for life in sites if life.site]
    columns = [
        Column("site", "Site", [wind.name for wind in winds]),
        Column("loads", "Campaign", [life.loaded.campaign.name for life in sites]),
        Column("mean_wind_m_s", "Mean wind", [wind.mean_m_s for wind in winds], "m/s", 3),
        Column("class", "Its class", [wind.wind_class for wind in winds]),
        Column("l10_years", "L10", [life.l10_years for life in sites], "years", LIFE_DIGITS),
        Column("l10r_years", "L10r", [life.l10r_years for life in sites], "years", LIFE_DIGITS),
    ]
    for design in designs[: len(CLASS_MEANS_M_S)]:
        name = design.wind_class
        columns += [
            Column(f"by_time_{name.lower()}", f"{name}, time", [design.by_time(life) for life in sites], digits=3),
            Column(
                f"by_travel_{name.lower()}", f"{name}, travel", [design.by_travel(life) for life in sites], digits=3
            ),
        ]
    columns.append(Column("verdict", "Verdict", [site_verdict(life, designs) for life in sites]))
    return Table("sites", "Sites against the classes", columns, SITES_TAB)


def ratio_figures(sites: Sequence[PitchLife], designs: Sequence[Design]) -> list[Figure]:
    x = Axis("Site", categories=[_name(life) for life in sites])
    figures = []
    for key, ratio, note in (
        ("time", Design.by_time, "Above 1 the bearing lasts longer at the site than in the class."),
        ("travel", Design.by_travel, "Each load counts by the pitch movement made under it."),
    ):
        series: list[Series] = [
            Bars(design.label, range(len(sites)), np.array([ratio(design, life) for life in sites], dtype=float))
            for design in designs
        ]
        series.append(Level("as long as designed", y=1.0))
        y = Axis("Life at the site / life in the class")
        figures.append(Figure(f"ratios_by_{key}", f"Life ratios by {key}", x, y, series, SITES_TAB, note=note))
    return figures


def duration_figures(sites: Sequence[PitchLife], designs: Sequence[Design]) -> list[Figure]:
    """Rezaei and Nejad's Figs 3 to 5, and their cumulative form."""
    curves = [(_name(life), life) for life in sites] + [(design.label, design.life) for design in designs]
    blades = [blade for _, life in curves for record in life.loaded.records for blade in record.blades]
    levels = np.linspace(0, 1.001 * max(blade.load_levels[-1] for blade in blades), 61)
    below = {loaded: _time_below(loaded, levels) for loaded in {life.loaded for _, life in curves}}
    in_bins: list[Line] = []
    exceeded: list[Line] = []
    for index, (label, life) in enumerate(curves):
        hours = HOURS_PER_YEAR * life.weights.shares @ below[life.loaded]
        above = np.where(hours[-1] - hours > 1e-6, hours[-1] - hours, np.nan)
        for lines, x, y in ((in_bins, (levels[1:] + levels[:-1]) / 2, np.diff(hours)), (exceeded, levels, above)):
            is_site = index < len(sites)
            lines.append(Line(label, x / 1e3, y, style="solid" if is_site else "dashed", width=2.5 if is_site else 1.2))
    x_axis = Axis("Equivalent thrust load P_ea", "kN")
    per_bin, longer = Axis(f"Time in each {levels[1] / 1e3:.0f} kN", "h/year"), Axis("Time above", "h/year", log=True)
    return [
        Figure("load_duration", "Load-duration distribution", x_axis, per_bin, in_bins, DURATION_TAB),
        Figure("load_exceedance", "How long each load is exceeded", x_axis, longer, exceeded, DURATION_TAB),
    ]


def distribution_results(life: PitchLife) -> tuple[list[Table], list[Figure]]:
    """The life under each distribution of a measured site, beside that under its histogram."""
    if life.site is None or "histogram" not in life.site.distributions:
        return [], []
    lives = {name: _under(life.loaded, distribution) for name, distribution in life.site.distributions.items()}
    histogram = lives["histogram"]
    ratios = np.array([_ratio(histogram.per_year("damage"), one.per_year("damage")) for one in lives.values()], float)
    by_time = np.array([_ratio(histogram.load_cubed_by_time, one.load_cubed_by_time) for one in lives.values()], float)
    labels = [LABELS[name] for name in lives]
    columns = [
        Column("name", "Distribution", list(lives)),
        Column("in_use", "In use", [name == life.site.distribution_name for name in lives]),
        Column("l10_years", "L10", [one.l10_years for one in lives.values()], "years", 3),
        Column("l10r_years", "L10r", [one.l10r_years for one in lives.values()], "years", 3),
        Column("life_ratio", "L10 over the histogram's", ratios, digits=3),
        Column("by_time", "The same, by time", by_time, digits=3),
    ]
    figure = Figure(
        "distribution_error",
        "What assuming a distribution does to the life",
        Axis("Wind-speed distribution", categories=labels[1:]),
        Axis("Life against the histogram's", "%"),
        [
            Bars("L10, with the pitch movement", range(len(lives) - 1), 100 * (ratios[1:] - 1)),
            Bars("by time alone", range(len(lives) - 1), 100 * (by_time[1:] - 1)),
        ],
        FITS_TAB,
        wide=True,
        note="Above 0 the fit promises more life than the measured wind gives.",
    )
    return [Table("distributions", "Life under each distribution", columns, FITS_TAB)], [figure]


def _under(loaded: PitchCampaign, distribution: Distribution) -> PitchLife:
    return PitchLife(loaded, None, weigh(loaded.campaign.cases, distribution))


def _time_below(loaded: PitchCampaign, levels: Floats) -> Floats:
    """[case, level]"""
    return np.array(
        [
            sum(np.interp(levels, blade.load_levels, blade.time_below) for blade in record.blades) / len(record.blades)
            for record in loaded.records
        ]
    )


def _name(life: PitchLife) -> str:
    return life.site.name if life.site else "these weights"


def _ratio(above: float, below: float) -> float | None:
    return above / below if below else None


def _joined_by(words: Sequence[str], joiner: str) -> str:
    return words[0] if len(words) == 1 else f"{', '.join(words[:-1])} {joiner} {words[-1]}"
