"""Standings, awards, clubs and teams: many scores in, results out."""
