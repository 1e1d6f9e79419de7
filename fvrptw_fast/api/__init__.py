"""The public calls that tie several layers together."""
