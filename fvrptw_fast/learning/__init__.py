"""Learns an instance's traffic and triangles from a log of trips, and replays the logged days."""
