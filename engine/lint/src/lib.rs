//! Static analysis of Cadabra files.
