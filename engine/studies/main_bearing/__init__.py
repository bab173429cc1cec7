"""The study of a main bearing under a campaign."""

from engine.studies.main_bearing.study import MainBearingStudy

__all__ = ["MainBearingStudy"]
