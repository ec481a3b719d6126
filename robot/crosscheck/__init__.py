"""Log checking: a whole contest's logs in, a verdict for every QSO out."""
