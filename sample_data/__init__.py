"""Small sample files; README.md gives their sources and licences."""
