"""The middle of the window: a result's headline, tabs, tables and animation."""
