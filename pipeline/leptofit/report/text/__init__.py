"""Sentences and the cells of tables, in each language."""

from pathlib import Path

TEXTS = Path(__file__).with_name("languages")
LANGUAGES = sorted(path.stem for path in TEXTS.glob("*.toml"))
