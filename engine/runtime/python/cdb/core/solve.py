"""Empty, as in Cadabra. See `cdb.core.manip.isolate` and `cdb.sympy.solvers`."""
