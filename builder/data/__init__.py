"""Makes the files in geocore/data. `python -m builder.data.epsg` and `python -m builder.data.egm96 GRID` run them."""
