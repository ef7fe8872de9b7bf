"""Rows to ships and ship-years: notes and totals out, doubts raised, files joined."""
