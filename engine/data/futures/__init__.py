"""Futures curves: contracts, their expiries, and the tables that they come in."""
