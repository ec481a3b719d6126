"""The demos, with mail servers of their own on loopback."""
