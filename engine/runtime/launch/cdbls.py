"""Stands in until an engine of cdbls has started, which brings the real module along."""

__import__("_cdbls_connect").take_over(__name__)
