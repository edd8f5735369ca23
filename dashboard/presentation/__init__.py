"""Results as sentences, figures and tables, for the screen, the report and the terminal."""
