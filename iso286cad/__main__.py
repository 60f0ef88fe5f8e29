"""`python -m iso286cad`."""

from iso286cad.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
