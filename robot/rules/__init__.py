"""Editions, categories, scoring and the checks: from a Log to a Report."""
