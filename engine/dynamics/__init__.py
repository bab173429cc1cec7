"""Rolling elements, cages and rotors in time."""
