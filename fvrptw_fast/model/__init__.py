"""The problem and its plans. They are immutable, and their checks serve every layer above."""
