"""Failures that a person can put right. They are shown as one line, never as a traceback."""


class ConfigError(Exception):
    """Wrong usage or configuration."""


class RefusedError(Exception):
    """A well-formed request that cannot be carried out."""
