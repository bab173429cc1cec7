"""The view of a load campaign, and the figures and mapping that the load browser asks for."""

from engine.studies.views.loads.overview import view

__all__ = ["view"]
