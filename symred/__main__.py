"""`python -m symred`."""

from symred.cli.main import main

if __name__ == "__main__":
    raise SystemExit(main())
