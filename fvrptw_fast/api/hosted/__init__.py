"""The calls that a server makes. Each takes the bytes of a request, and returns its answer's.

They know nothing of HTTP, and are no part of the public interface.
"""
