"""The bulletin and the appendix, and the files that they are written to."""
