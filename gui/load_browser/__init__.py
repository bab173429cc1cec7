"""The pages of a load campaign that need more than figures and tables: its channels, and their mapping."""
