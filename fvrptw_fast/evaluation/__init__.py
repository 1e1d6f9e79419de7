"""The one definition of "holds", in plain Python. Every plan that a user sees is built here."""
