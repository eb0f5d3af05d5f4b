"""The general parts in which a design problem is stated.

Options add to them. The formulations and the methods read them, and know no option by name.
"""
