"""Build, serve, test or benchmark Geocore. It needs only Python 3.11+, and installs the rest into .cache/."""

from builder.commands import main

if __name__ == "__main__":
    raise SystemExit(main())
