"""The life of a blade's pitch bearing at a site, and beside the IEC classes."""

from engine.studies.pitch_bearing.life import PitchLife, pitch_life
from engine.studies.pitch_bearing.study import PitchBearingStudy

__all__ = ["PitchBearingStudy", "PitchLife", "pitch_life"]
