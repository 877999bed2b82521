import gc


def pytest_collection_finish():
    """The collector would otherwise walk through every collected test again and again."""
    gc.freeze()
    gc.set_threshold(50_000)
