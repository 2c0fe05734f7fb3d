"""SymPy's calculus and solvers, on expressions."""
