"""Callsigns, prefixes, countries and bands."""
