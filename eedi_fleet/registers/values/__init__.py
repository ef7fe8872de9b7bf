"""Columns of cells to typed values."""
