"""Faults and overloads simulated, to see what a set of sensors would detect."""

from engine.studies.twin_scenarios.study import TwinScenariosStudy

__all__ = ["TwinScenariosStudy"]
