"""`fvrptw serve`: requests in, calls of `api/hosted/` out."""
