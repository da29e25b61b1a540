"""Pictures of polytopes and of signed decompositions, drawn with matplotlib."""
