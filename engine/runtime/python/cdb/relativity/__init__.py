"""General relativity: the defining equations, and the Schwarzschild solution."""
