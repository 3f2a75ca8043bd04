"""Tallies a study, runs the diagnostics, picks methods, and says why."""
