"""From a polyhedron as given to a full-dimensional, pointed one in Z^d, and the map back."""
