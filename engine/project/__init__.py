"""The item models, and the project file that holds them."""
