"""Left out: remote control is a device of Cadabra's notebook window."""

raise ImportError("cdbls leaves out cdb.remote, which controls Cadabra's notebook window.")
