"""Wind records, distributions and shear."""
