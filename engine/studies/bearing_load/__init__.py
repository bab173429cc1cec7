"""One bearing under one load, or under a duty table."""

from engine.studies.bearing_load.study import BearingLoadStudy

__all__ = ["BearingLoadStudy"]
