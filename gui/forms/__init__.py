"""Forms generated from the item models."""
