"""A stand-in for LattE's programs `count` and `integrate`, as their callers see them."""
