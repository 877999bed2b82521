"""`python -m geocore`."""

from geocore.cli import main

raise SystemExit(main())
