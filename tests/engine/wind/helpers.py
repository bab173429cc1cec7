import datetime
import json

import numpy as np

from engine.wind.reading import read_wind_file
from engine.wind.record import Corrections, join_files

BRIGHTWIND = "years/brightwind_mast_2016-11_2017-10.csv"
ST_MARYS = "years/st_marys_alaska_2007-11_2008-10.txt"
YEARS = [
    BRIGHTWIND,
    ST_MARYS,
    "years/nrel_m5_2013.csv.gz",
    "years/breeze_mast_2009-05_2010-01.csv",
    "years/fergus_montana_2001-04_2002-06.csv",
]


def references(shared):
    """Values worked out with pandas, SciPy and brightwind, by file."""
    entries = json.loads((shared / "data/sites/expected.json").read_text())
    return {name: entry for name, entry in entries.items() if not name.startswith("_")}


def read(*paths, **corrections):
    return join_files([read_wind_file(path) for path in paths], Corrections(**corrections))


def record_of(folder, text, **corrections):
    path = folder / "mast.csv"
    path.write_text(text, encoding="utf-8")
    return read(path, **corrections)


def seconds(text):
    """Since 1970, by the standard library."""
    return datetime.datetime.fromisoformat(text).replace(tzinfo=datetime.UTC).timestamp()


def mast_text(columns, start="2016-11-01T00:00", step_minutes=10):
    """A plain table from columns by name."""
    rows = np.column_stack(list(columns.values()))
    stamps = np.datetime64(start) + np.timedelta64(step_minutes, "m") * np.arange(len(rows))
    lines = [
        ",".join([str(stamp), *(f"{value:.4f}" for value in row)]) for stamp, row in zip(stamps, rows, strict=True)
    ]
    return "\n".join([",".join(["Time", *columns]), *lines, ""])


def breeze(count, seed=0, scale=9.0):
    return 0.5 + scale * np.random.default_rng(seed).weibull(2.0, count)
