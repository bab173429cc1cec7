"""Factors between SI and the units that designers and their files use."""

import math

M_PER_FOOT = 0.3048
RAD_S_PER_RPM = math.pi / 30
RPM_PER_RAD_S = 30 / math.pi
HOURS_PER_YEAR = 8766.0  # 365.25 days
SECONDS_PER_YEAR = 3600 * HOURS_PER_YEAR
