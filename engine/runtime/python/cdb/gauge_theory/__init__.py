"""Gauge theory."""
