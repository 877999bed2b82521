"""The rules of evidence, by topic. `tables/evidence.py` lists them in their order."""
