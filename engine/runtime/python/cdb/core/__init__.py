"""Working with equations, components and traces."""
