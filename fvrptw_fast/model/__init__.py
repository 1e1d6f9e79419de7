"""The problem and its plans, immutable, with the checks and words that every layer shares."""
