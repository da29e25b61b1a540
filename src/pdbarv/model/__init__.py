"""The values that enter the pipeline: exact numbers, polyhedra and polynomials."""
