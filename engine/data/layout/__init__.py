"""From a grid of cells to a table of dated rows and named columns."""
