"""Setting Loadzone up, and packing it for others. None of this is in the wheel."""
