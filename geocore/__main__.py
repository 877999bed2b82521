"""`python -m geocore`."""

from geocore.cli import command

raise SystemExit(command())
