"""Splitting a tour into sorties, and improving them."""
