"""A bearing's live view. Each type has a module here, named as its item's, with `section` and perhaps `details`."""

from engine.studies.views.bearings.overview import drawing, view

__all__ = ["drawing", "view"]
