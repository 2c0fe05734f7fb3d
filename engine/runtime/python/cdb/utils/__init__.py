"""Building blocks for algorithms written in Python."""
