"""One item model for each bearing type."""
