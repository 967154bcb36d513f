"""Stations in rows and columns: CSV, Excel and TSPLIB."""
