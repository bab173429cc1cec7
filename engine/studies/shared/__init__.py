"""Stages that several studies use."""
