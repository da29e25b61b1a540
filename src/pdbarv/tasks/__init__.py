"""Jobs made of additive tasks, and the ways to run them."""
