"""Bytes, encodings, JSON, YAML, XML and numbers, whatever they mean."""
