"""Plans and sweeps as people see them: in a terminal, as pictures and as a page."""
