"""Left out: sliders are a device of Cadabra's notebook window."""

raise ImportError(
    "cdbls leaves out cdb.interact, whose sliders need Cadabra's notebook window. Use a plain number."
)
