"""Measuring speed, and the quality of fits."""
