"""The steps of build.py. All but the benchmark use only the standard library."""
