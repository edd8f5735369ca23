"""How well the drivers explain local prices."""
