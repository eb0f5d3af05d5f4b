"""Benders decomposition: chapter 4 of Taherkhani (2019)."""
