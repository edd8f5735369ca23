"""Commodity risk models: pandas in, frozen results out."""
