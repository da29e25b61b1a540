"""The paper: simplicial cones, their identities, and PDBarv in Python and on the kernel."""
