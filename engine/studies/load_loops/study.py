"""The parameters of the load-loops study, its summary and its tables."""

from functools import partial
from typing import ClassVar, Literal

import numpy as np

from engine.common.arrays import Floats
from engine.common.errors import InputError
from engine.common.units import RPM_PER_RAD_S
from engine.loads.case import Case
from engine.loads.loops import FULL
from engine.project.fields import parameter, reference
from engine.project.keys import ItemKey
from engine.project.project import Project
from engine.results.result import Chooser, Column, Result, Table, Value, as_cell
from engine.studies.context import Context, Study
from engine.studies.load_loops import figures
from engine.studies.load_loops.census import KIND_NAMES, Census, median, take_census
from engine.studies.load_loops.figures import LOOP_CHOOSER, LOOP_TAB, column
from engine.studies.shared.load_path import HART_THRESHOLD, animation, open_support
from engine.studies.shared.main_shaft import open_driven_shaft
from engine.studies.shared.sites import open_site
from engine.studies.shared.stretches import excerpt
from engine.studies.shared.weights import weigh

_MOST_LISTED = 50_000
_FEWEST_SAMPLES_A_LOOP = 12


class LoadLoopsStudy(Study):
    """The loops that the radial load on a main bearing traces: how often, how large and how fast."""

    type: Literal["load-loops"] = "load-loops"
    loads: str = reference("Loads", "loads")
    shaft: str = reference("Shaft", "shafts", help="It carries the hub loads to the support.")
    support: str | None = parameter("Support", None, blank="the first", help="Its name in the shaft.")
    site: str | None = reference("Site", "sites", None, blank="none", help="To weigh the shares by its wind as well.")
    threshold: float = parameter(
        "Threshold η",
        HART_THRESHOLD,
        gt=0,
        lt=1,
        step=0.005,
        help="A loop is full if both its R² exceed this, and partial if only the samples' fit to the ellipse does.",
    )

    method: ClassVar[str] = (
        "After Hart (2020): the path of the radial load is cut wherever its tangent has made a full turn, and an "
        "ellipse is fitted to each piece by Fitzgibbon's least squares, in the form of Halír and Flusser. R²A says how "
        "near the samples lie to the ellipse, and R²B how near the whole ellipse lies to the samples. "
        "Shares are of time."
    )

    def is_live(self, project: Project) -> bool:
        try:
            return open_driven_shaft(Context(project, ItemKey("shafts", self.shaft)), self.shaft).closed_form
        except InputError:
            return True  # so that the message shows at once

    def run(self, context: Context) -> Result:
        support, campaign = open_support(context, self.loads, self.shaft, self.support, needs_bearing=False)
        cases = tuple(case for case in campaign.cases if case.role != "extreme")
        if not cases:
            raise InputError(f'Loads "{self.loads}" has only extreme cases, which stand for no time. Add others.')
        work = partial(take_census, support, self.threshold, max(1, _MOST_LISTED // len(cases)))
        censuses = list(context.map(work, cases, "Finding loops"))
        loops = {name: np.concatenate([census.loops[name] for census in censuses]) for name in censuses[0].loops}
        loops["case"] = np.repeat(np.arange(len(cases)), [census.loops["kind"].size for census in censuses]) * 1.0
        weights = weigh(cases, open_site(context, self.site)) if self.site else None
        summary = _summary(cases, censuses, loops, weights.shares if weights else None)
        warnings = [*support.shaft.notes, *_warnings(cases, censuses, loops), *campaign.warnings]
        warnings += weights.warnings if weights else ()
        files = [*campaign.files, *(weights.files if weights else ())]
        if context.summary_only:
            return Result(summary, warnings=warnings, files=files)
        names = [cases[int(index)].name for index in loops["case"]]
        kinds = [KIND_NAMES[int(kind)] for kind in loops["kind"]]
        options = [
            f"{name}, {start:.1f} s ({kind})" for name, start, kind in zip(names, loops["start"], kinds, strict=True)
        ]
        largest = int(np.where(loops["kind"] == FULL, loops["area"], 0.0).argmax()) if options else 0
        clips = tuple(excerpt(case, float(loops["start"][largest]) if options else 0.0) for case in cases)
        show = partial(figures.loop_detail, support, cases, clips, loops)
        return Result(
            summary,
            [_case_table(cases, censuses, weights.shares if weights else None), _loop_table(names, kinds, loops)],
            [*figures.share_figures(cases, censuses, self.threshold), *figures.size_figures(loops)],
            warnings,
            choosers=[Chooser(LOOP_CHOOSER, "Loop", options, show, LOOP_TAB, largest)] if options else [],
            animation=animation(support, clips, int(loops["case"][largest]) if options else 0),
            tabs=(figures.SHARES_TAB, figures.SIZES_TAB, LOOP_TAB, "Animation", "Tables"),
            files=files,
        )


def _summary(
    cases: tuple[Case, ...], censuses: list[Census], loops: dict[str, Floats], shares: Floats | None
) -> list[Value]:
    full, partial_ = column(censuses, "full_share"), column(censuses, "partial_share")
    is_full, mean_help = loops["kind"] == FULL, "Of the time; the mean over the cases."
    rate_help = "R²B, and so the share of full loops, rises with it. The lowest of the cases."
    values = [
        Value("full_share", "In full loops", full.mean(), "%", headline=True, help=mean_help),
        Value("partial_share", "In partial loops", partial_.mean(), "%", headline=True, help=mean_help),
        Value("none_share", "In no loop", 1 - full.mean() - partial_.mean(), "%", help=mean_help),
        Value("sample_rate_hz", "Sample rate", 1 / max(case.step_s for case in cases), "Hz", 3, True, help=rate_help),
    ]
    if shares is not None and shares.any():
        values.append(Value("weighted_full_share", "In full loops, at the site", full @ shares / shares.sum(), "%"))
        weighted = partial_ @ shares / shares.sum()
        values.append(Value("weighted_partial_share", "In partial loops, at the site", weighted, "%"))
    area, ratio = median(loops["area"][is_full]) / 1e6, median(loops["speed_ratio"][is_full])
    return [
        *values,
        Value("full_loops", "Full loops", int(column(censuses, "full_count").sum())),
        Value("partial_loops", "Partial loops", int(column(censuses, "partial_count").sum())),
        Value("median_full_area_kn2", "Median area", as_cell(area), "kN²", 3, headline=True, help="Of the full loops."),
        Value("median_speed_ratio", "Loop over rotor speed", as_cell(ratio), "", 2, True, help="Median of full loops."),
        *(
            Value(key, label, as_cell(median(column(censuses, name))), digits=2, help="The median of the cases.")
            for key, label, name in (
                ("correlation_radial_thrust", "Correlation, radial load with thrust", "radial_with_thrust"),
                ("correlation_area_thrust", "Correlation, loop area with thrust", "area_with_thrust"),
            )
        ),
    ]


def _warnings(cases: tuple[Case, ...], censuses: list[Census], loops: dict[str, Floats]) -> list[str]:
    steps, found = np.array([case.step_s for case in cases]), []
    if steps.max() > 1.01 * steps.min():
        found.append(
            f"The cases are sampled at {1 / steps.max():.3g} to {1 / steps.min():.3g} Hz. The share of full loops "
            "rises with the sample rate, so compare only cases of one rate."
        )
    if not loops["kind"].size:
        return [*found, "The radial load never makes a full turn, so there are no loops."]
    if (samples := median(loops["duration"] / steps[loops["case"].astype(np.int64)])) < _FEWEST_SAMPLES_A_LOOP:
        found.append(
            f"A typical loop has only {samples:.0f} samples, too few to tell full loops from partial ones. "
            "Write the loads at a higher rate, or filter them if they are noisy."
        )
    if unlisted := int(column(censuses, "unlisted").sum()):
        found.append(
            f"The list, the scatter plots and the overall medians hold an even spread of {loops['kind'].size:,} of the "
            f"{loops['kind'].size + unlisted:,} loops. The shares and the table of cases count them all."
        )
    return found


def _case_table(cases: tuple[Case, ...], censuses: list[Census], shares: Floats | None) -> Table:
    columns = [
        Column("file", "Case", [case.name for case in cases]),
        Column("wind_speed_m_s", "Wind", [case.wind_speed_m_s for case in cases], "m/s", 3),
        *([] if shares is None else [Column("weight", "Share of year", shares, "%")]),
        Column("sample_rate_hz", "Sample rate", [1 / case.step_s for case in cases], "Hz", 3),
        Column("full_share", "In full loops", column(censuses, "full_share"), "%"),
        Column("partial_share", "In partial loops", column(censuses, "partial_share"), "%"),
        Column("full_loops", "Full loops", [census.full_count for census in censuses]),
        Column("partial_loops", "Partial loops", [census.partial_count for census in censuses]),
        Column("median_full_area_kn2", "Median area", column(censuses, "median_full_area") / 1e6, "kN²", 3),
        Column("median_speed_ratio", "Loop over rotor speed", column(censuses, "median_speed_ratio"), digits=2),
        Column(
            "correlation_radial_thrust", "Radial load with thrust", column(censuses, "radial_with_thrust"), digits=2
        ),
        Column("correlation_area_thrust", "Area with thrust", column(censuses, "area_with_thrust"), digits=2),
    ]
    return Table(
        "cases", "Cases", columns, note="Medians are of the full loops; the last two columns are correlations."
    )


def _loop_table(names: list[str], kinds: list[str], loops: dict[str, Floats]) -> Table:
    directions = ["clockwise" if turn > 0 else "anticlockwise" for turn in loops["turn"]]
    columns = [
        Column("file", "Case", names),
        Column("start_s", "Start", loops["start"], "s", 5),
        Column("duration_s", "Duration", loops["duration"], "s", 3),
        Column("kind", "Kind", kinds),
        Column("area_kn2", "Area", loops["area"] / 1e6, "kN²", 3),
        Column("centre_y_kn", "Centre Gy", loops["centre_y"] / 1e3, "kN"),
        Column("centre_z_kn", "Centre Gz", loops["centre_z"] / 1e3, "kN"),
        Column("semi_major_kn", "Semi-axis a", loops["semi_major"] / 1e3, "kN", 3),
        Column("semi_minor_kn", "Semi-axis b", loops["semi_minor"] / 1e3, "kN", 3),
        Column("inclination_deg", "Inclination", np.degrees(loops["inclination"]), "°", 3),
        Column("eccentricity", "Eccentricity", loops["eccentricity"], digits=3),
        Column("direction", "Direction", directions),
        Column("r2_a", "R²A", loops["fit_of_data"], digits=3),
        Column("r2_b", "R²B", loops["fit_of_ellipse"], digits=3),
        Column("loop_speed_rpm", "Loop speed", RPM_PER_RAD_S * loops["speed"], "r/min", 3),
        Column("rotor_speed_rpm", "Rotor speed", RPM_PER_RAD_S * loops["rotor_speed"], "r/min", 3),
        Column("wind_speed_m_s", "Wind", loops["wind"], "m/s", 3),
        Column("thrust_kn", "Thrust", loops["thrust"] / 1e3, "kN", 3),
    ]
    note = "Direction is as seen looking downwind. Inclination is of the major axis, from y towards z."
    return Table("loops", "Loops", columns, LOOP_TAB, note, LOOP_CHOOSER if names else "")
