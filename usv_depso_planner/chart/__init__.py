"""Latitude and longitude to metres, navigable water, and shortest legs through it."""
