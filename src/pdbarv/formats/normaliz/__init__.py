"""Normaliz's input files: their vocabulary, their syntax, and the polyhedron that they mean."""
