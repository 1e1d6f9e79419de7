"""How figures, tables and progress are shown to people. It knows nothing of routing."""
