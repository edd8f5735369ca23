"""Frequencies and trading days."""
