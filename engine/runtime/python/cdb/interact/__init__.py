"""Controls of Cadabra's notebook window. Here each keeps its initial value."""
