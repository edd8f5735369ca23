"""From a table to series of prices or bars, with their names and labels."""
