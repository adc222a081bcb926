"""Formulas as trees: evaluating, parsing and printing them, all without Julia."""
