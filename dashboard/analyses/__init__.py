"""One folder a page, each with the same files.

`page.py` names the page and `options.py` declares its settings. Neither imports pandas, so that
`--help` answers at once. `analysis.py` turns a result into an Analysis, with a file for each tab.
"""
