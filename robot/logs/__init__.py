"""The Log, and one reader for each format that entrants send."""
