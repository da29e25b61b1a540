"""From files, text and the objects of other libraries to polyhedra and polynomials, and back."""
