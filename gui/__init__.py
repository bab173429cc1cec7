"""The window. Nothing in this package is a public interface."""
