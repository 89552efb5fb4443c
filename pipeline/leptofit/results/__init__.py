"""The one typed definition of what is stored: `inference` writes it, and `report` reads it.

Start at `records.py`. Nothing here is imported with the package, as some of it needs pandas.
"""
