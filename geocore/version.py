"""The program's version, which reports and project files record."""

__version__ = "0.1.0"
