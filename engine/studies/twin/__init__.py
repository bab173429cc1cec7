"""The drivetrain's digital twin."""

from engine.studies.twin.study import TwinStudy

__all__ = ["TwinStudy"]
