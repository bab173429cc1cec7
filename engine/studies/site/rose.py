"""The wind rose."""

import numpy as np

from engine.common.arrays import Floats
from engine.results.figures import Axis, Bars, Figure
from engine.results.result import Column, Result, Table
from engine.studies.shared.measured_site import Assessment
from engine.wind.turbulence import wind_rose
from engine.wind.wasp import FrequencyTable

_TAB = "Direction"
_SECTORS = 12
_BANDS_M_S = np.array([0.0, 4.0, 8.0, 12.0, 16.0, np.inf])
_LABELS = ("Below 4 m/s", "4 to 8 m/s", "8 to 12 m/s", "12 to 16 m/s", "Above 16 m/s")


def part(assessed: Assessment) -> Result:
    """Empty where there is no direction."""
    found, hub, hub_height = assessed.measurements, assessed.hub, assessed.projection.hub_height_m
    if isinstance(table := found.source, FrequencyTable):
        edges = hub.law.scale(table.edges_m_s, table.height_m, hub_height)
        cumulative = np.cumsum(np.pad(table.shares, ((0, 0), (1, 0))), axis=1)
        shares = np.diff([np.interp(_BANDS_M_S, edges, sector) for sector in cumulative], axis=1)
        return _result(table.directions_deg, shares, table.name)
    assert found.cleaned is not None and assessed.mast is not None
    speeds = hub.law.scale(assessed.mast.anemometers[assessed.mast.reference].speeds, hub.measured_height_m, hub_height)
    speeds = np.where(speeds > 0, speeds, np.nan)  # a calm has no direction
    counts = [int(np.isfinite(vane.degrees + speeds).sum()) for vane in found.cleaned.vanes]
    vanes = [vane for vane, count in zip(found.cleaned.vanes, counts, strict=True) if count > 0.75 * max(counts)]
    if not vanes:
        return Result()
    vane = min(vanes, key=lambda vane: abs((vane.height_m or 0) - hub_height))
    shares = wind_rose(speeds, vane.degrees, assessed.record_weights, _BANDS_M_S, _SECTORS)
    return _result(np.arange(_SECTORS) * 360 / _SECTORS, shares, vane.name)


def _result(directions_deg: Floats, shares: Floats, source: str) -> Result:
    tops = 100 * np.cumsum(shares, axis=1)
    width = 0.9 * 360 / len(directions_deg)
    series = [
        Bars(label, directions_deg, tops[:, band], colour, width, base=tops[:, band] - 100 * shares[:, band])
        for band, (label, colour) in enumerate(zip(_LABELS, (5, 0, 2, 4, 1), strict=True))
    ]
    axes = Axis("Direction that the wind comes from", "°"), Axis("Share of the time", "%")
    note = f"North is up. Directions are from {source}; speeds are at hub height."
    columns = [
        Column("direction_deg", "Direction", directions_deg, "°"),
        Column("share", "Share of the time", shares.sum(axis=1), "%"),
    ]
    figure = Figure("rose", "Wind rose", *axes, series, _TAB, "polar", note=note)
    return Result(figures=[figure], tables=[Table("directions", "Wind by direction", columns)])
