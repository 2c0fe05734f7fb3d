"""Numerical work through SymPy and NumPy."""
