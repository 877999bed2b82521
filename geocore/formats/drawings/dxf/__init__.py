"""DXF, as text and binary. `tags` finds the groups, `rules` says which to change, and `changes` changes them."""
