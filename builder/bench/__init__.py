"""The benchmark: each figure is a ratio of two times taken in one run."""
