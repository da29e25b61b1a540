"""Counts as functions of parameters: chambers, each with a step polynomial."""
