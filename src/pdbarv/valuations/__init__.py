"""The questions that the signed cones of a polyhedron answer."""
