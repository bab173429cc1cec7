"""The study of the loops in a main bearing's radial load."""

from engine.studies.load_loops.study import LoadLoopsStudy

__all__ = ["LoadLoopsStudy"]
