"""One file for each DVC stage, and one for a backtest. `run.py` runs them in a row."""
