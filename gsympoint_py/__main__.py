"""``python -m gsympoint_py`` is the ``gsympoint`` command."""

from gsympoint_py.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
