"""Plans and sweeps as people see them: in a terminal, as pictures and as a page.

Reports show the times of a route's activities. They compute none.
"""
