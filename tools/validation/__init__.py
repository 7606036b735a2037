"""Holding results against outside references."""
