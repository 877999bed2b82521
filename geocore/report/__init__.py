"""The report object, and its renderings for the page, the terminal, files and paper. Private."""
