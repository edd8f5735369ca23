"""How often budgets and margin cash are enough, and how fast they are made."""
