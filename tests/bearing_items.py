"""The keys of bearings that several test projects use. Each text follows a `[bearings.NAME]` line."""

MAIN_BEARING = """
type = "spherical-roller"
pitch_diameter_mm = 985
roller_diameter_mm = 110
roller_length_mm = 140
rollers_per_row = 23
contact_angle_deg = 10.57
clearance_mm = 0.4
dynamic_rating_kn = 13800
"""
PITCH_BEARING = """
type = "four-point-ball"
rows = 2
pitch_diameter_mm = 3558
ball_diameter_mm = 75
balls_per_row = 125
contact_angle_deg = 45
inner_conformity = 0.53
outer_conformity = 0.53
clearance_mm = 0
"""
