"""Empty, as in Cadabra. To solve equations, see `cdb.core.manip.isolate` and `cdb.sympy.solvers`."""
