"""Fits as jobs, run by local processes or on a Dask cluster."""
