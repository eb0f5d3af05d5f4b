"""Figures: maps of solutions, curves over a swept setting, and the course of the bounds."""
