"""Baselines against each other."""
