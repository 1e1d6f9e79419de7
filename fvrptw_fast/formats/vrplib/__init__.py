"""Reads VRPLIB and TSPLIB files, as CVRPLIB, LKH-3, PyVRP and ORTEC write them."""
