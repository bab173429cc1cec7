"""The study of damage-equivalent loads, by rainflow counting and by Dirlik's method."""

from engine.studies.fatigue.study import FatigueStudy

__all__ = ["FatigueStudy"]
