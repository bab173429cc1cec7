"""The torsional model: simulation, identification and observers."""
