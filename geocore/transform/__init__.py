"""Datum transformations: models, fitting, comparison and published parameters. Private."""
