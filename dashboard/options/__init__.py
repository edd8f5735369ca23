"""Each page's settings, declared once for the sidebar, the address, saved files and flags.

Nothing here imports the engine, so that `--help` answers at once.
"""
