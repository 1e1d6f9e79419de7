"""A plan as linked routes that can be changed and changed back, which vnd and ruin share."""
