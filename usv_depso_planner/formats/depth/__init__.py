"""Depths from files. docs/depth.md describes the formats."""
