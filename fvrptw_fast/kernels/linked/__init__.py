"""A plan as linked routes that can be changed and changed back. `vnd` and `ruin` share it."""
